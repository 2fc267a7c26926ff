Attribute VB_Name = "SheetTabs"
Option Explicit
Option Private Module

' Brings hidden sheets up. Nothing here hides a sheet.

Public Sub BringUp(ByVal SheetName As String)
    On Error GoTo Failed
    With ThisWorkbook.Worksheets(SheetName)
        If .Visible <> xlSheetVisible Then .Visible = xlSheetVisible
        FillSheet SheetName
        .Activate
    End With
    Exit Sub
Failed:
    Warn "The sheet '" & SheetName & "' could not be shown. It may have been deleted or " & _
        "renamed, or the workbook's structure may be protected."
End Sub

' Excel cannot follow a link to a hidden sheet. So such a link leads to its own cell, which holds
' the sheet's name, and is told from the user's links by its tip.
Public Sub FollowLink(ByVal Link As Object)
    On Error GoTo Finish
    If Link.ScreenTip = LINK_TIP Then BringUp CStr(Link.Range.Cells(1, 1).Value)
Finish:
End Sub

' False if it had to be brought up: nobody should be answered a question that they have not seen.
Public Function FormIsUp(ByVal SheetName As String) As Boolean
    FormIsUp = True
    On Error GoTo Finish
    If ThisWorkbook.Worksheets(SheetName).Visible <> xlSheetVisible Then
        FormIsUp = False
        BringUp SheetName
    End If
Finish:
End Function
