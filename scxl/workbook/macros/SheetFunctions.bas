Attribute VB_Name = "SheetFunctions"
Option Explicit

' The worksheet functions depend on cells that are not among their arguments, so they are volatile.
' The two that look up never leave Excel. The what-if asks Python, which remembers its answers.

Public Function SCXL_FIGURE(Item As Variant) As Variant
    Application.Volatile
    SCXL_FIGURE = FigureOnShow(Item)
End Function

Public Function SCXL_ORDER_STATUS(Order As Variant, Optional Material As Variant) As Variant
    Application.Volatile
    If IsMissing(Material) Then
        SCXL_ORDER_STATUS = StatusOnShow(Order, "")
    Else
        SCXL_ORDER_STATUS = StatusOnShow(Order, Material)
    End If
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
        Obstacle = "a what-if needs Excel for Windows."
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
