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
    FillForFormulas Target
End Sub

Private Sub Workbook_SheetActivate(ByVal Sh As Object)
    FillVisibleSheets
End Sub

Private Sub Workbook_NewSheet(ByVal Sh As Object)
    FillAllSheets
End Sub

Private Sub Workbook_BeforeSave(ByVal SaveAsUI As Boolean, Cancel As Boolean)
    FillAllSheets
End Sub

' Another workbook may have links to this one. Filling would cancel a copy that is on its way there.
Private Sub Workbook_Deactivate()
    If Application.CutCopyMode = 0 Then FillAllSheets
End Sub
