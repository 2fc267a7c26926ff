Attribute VB_Name = "WizardHelp"
Option Explicit
Option Private Module

' Help in the function wizard. Excel takes at most 255 characters for each text.

Public Sub DescribeFunctions()
    Dim WasSaved As Boolean

    If OnMac() Then Exit Sub
    WasSaved = ThisWorkbook.Saved
    Describe "SCXL_FIGURE", "A figure of the plan on show. It changes when you click Re-plan.", _
        Array("An item of the sheet Summary, such as profit, fill rate or late orders.")
    Describe "SCXL_ORDER_STATUS", _
        "What the plan on show does with an order: on time, late, short, cancelled or unfilled.", _
        Array("The order number. Of several lines, the one that fares worst counts.", _
            "Optional. Look only at the order's lines for this material.")
    Describe "SCXL_WHAT_IF", _
        "Plans the inputs with extra disruptions, and spills the summary. No sheet changes.", _
        Array("A range laid out like Disruptions, with its headers in the first row.", _
            "Optional. The scenario to add them to; by default the one in Settings.")
    ThisWorkbook.Saved = WasSaved
End Sub

Private Sub Describe(ByVal FunctionName As String, ByVal Help As String, ByVal Arguments As Variant)
    Dim Host As Object

    ' Excel refuses while the workbook's window is hidden; the functions work without their help.
    On Error Resume Next
    Set Host = Application
    Host.MacroOptions Macro:="'" & Replace(ThisWorkbook.Name, "'", "''") & "'!" & FunctionName, _
        Description:=Help, Category:="scxl", ArgumentDescriptions:=Arguments
End Sub
