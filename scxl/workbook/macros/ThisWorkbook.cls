Option Explicit

Private Sub Workbook_Open()
    DescribeFunctions
End Sub

Private Sub Workbook_SheetChange(ByVal Sh As Object, ByVal Target As Range)
    FollowPicker
End Sub
