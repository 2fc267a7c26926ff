Attribute VB_Name = "SheetFunctions"
Option Explicit

' The worksheet functions of scxl.excel.functions. They depend on cells that are not among their
' arguments, so they are volatile; Python remembers its answers.

Public Function SCXL_FIGURE(Item As Variant) As Variant
    Application.Volatile
    SCXL_FIGURE = Ask("figure", Array(Item))
End Function

Public Function SCXL_ORDER_STATUS(Order As Variant, Optional Material As Variant) As Variant
    Application.Volatile
    SCXL_ORDER_STATUS = Ask("order_status", Array(Order, Material))
End Function

Public Function SCXL_WHAT_IF(Disruptions As Variant, Optional Scenario As Variant) As Variant
    Application.Volatile
    If InWizard() Then
        SCXL_WHAT_IF = "Click OK to solve."
    Else
        SCXL_WHAT_IF = Ask("what_if", Array(Disruptions, Scenario))
    End If
End Function

Private Function Ask(ByVal Question As String, ByVal Arguments As Variant) As Variant
    Dim Obstacle As String

    On Error GoTo Failed
    If OnMac() Then
        Obstacle = "worksheet functions need Excel for Windows."
    ElseIf FindPython() <> "" Then
        Obstacle = "run 'scxl install' in a terminal first."
    Else
        ' The brackets pass values rather than references, as xlwings' own wrappers do.
        Ask = XLPy().CallUDF("scxl.excel.functions", (Question), (Arguments), ThisWorkbook, _
            Application.Caller)
        Exit Function
    End If
    Ask = "#scxl: " & Obstacle
    Exit Function
Failed:
    Ask = "#scxl: Python did not answer. Run 'scxl doctor' in a terminal."
End Function

' The function wizard calls a function at every keystroke, and greys the toolbars meanwhile.
Private Function InWizard() As Boolean
    Dim Host As Object

    On Error Resume Next
    Set Host = Application
    InWizard = Not Host.CommandBars("Standard").Controls(1).Enabled
End Function
