Option Explicit

Private Sub Workbook_Open()
    DescribeFunctions
End Sub

Private Sub Workbook_BeforePrint(Cancel As Boolean)
    CopyPageHeaders
End Sub

Private Sub Workbook_SheetFollowHyperlink(ByVal Sh As Object, ByVal Target As Hyperlink)
    FollowLink Target
End Sub

Private Sub Workbook_SheetChange(ByVal Sh As Object, ByVal Target As Range)
    FollowPicker
End Sub
