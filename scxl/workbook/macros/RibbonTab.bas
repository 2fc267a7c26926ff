Attribute VB_Name = "RibbonTab"
Option Explicit
Option Private Module

' The callbacks of ribbon.xml, and the two scenario pickers. The choice is kept in Settings.

' VBA forgets this when it is reset; the picker then still works, but its text may lag.
Private Ribbon As Object

Public Sub RibbonLoaded(Loaded As Object)
    Set Ribbon = Loaded
End Sub

Public Sub RibbonClicked(Control As Object)
    Select Case Control.ID
        ' <cases of the buttons>
    End Select
End Sub

Public Sub SheetPicked(Control As Object)
    BringUp Control.Tag
End Sub

Public Sub ScenarioCount(Control As Object, ByRef Answer As Variant)
    Answer = Scenarios().Count
End Sub

Public Sub ScenarioLabel(Control As Object, Index As Integer, ByRef Answer As Variant)
    On Error Resume Next
    Answer = Scenarios().Item(Index + 1)
End Sub

Public Sub ScenarioText(Control As Object, ByRef Answer As Variant)
    On Error Resume Next
    Answer = DEFAULT_SCENARIO
    If CStr(NamedCell(SCENARIO_CELL).Value) <> "" Then Answer = CStr(NamedCell(SCENARIO_CELL).Value)
End Sub

Public Sub ScenarioPicked(Control As Object, Text As String)
    ChooseScenario Text
End Sub

' Passes on a choice made on the Dashboard, also one made while macros were off. It writes only
' if there is one: a macro that writes empties Undo.
Public Sub FollowPicker()
    Dim Picker As Range
    Dim Picked As String
    Dim Events As Boolean

    Events = Application.EnableEvents
    On Error GoTo Finish
    Set Picker = NamedCell(PICKER_CELL).Cells(1, 1)
    If Not Picker.HasFormula Then
        Picked = CStr(Picker.Value)
        ' Each write would raise the event that called this.
        Application.EnableEvents = False
        PutFormulaBack Picker
        ChooseScenario Picked
    End If
Finish:
    If Application.EnableEvents <> Events Then Application.EnableEvents = Events
    RefreshRibbon
End Sub

' A formula stays text in a cell that has the Text format, and takes that format from Settings.
Private Sub PutFormulaBack(ByVal Picker As Range)
    If Picker.NumberFormat = "@" Then Picker.NumberFormat = "General"
    Picker.Formula = PICKER_FORMULA
    If Picker.NumberFormat = "@" Then Picker.NumberFormat = "General"
End Sub

Private Sub ChooseScenario(ByVal Scenario As String)
    On Error GoTo Failed
    If Trim(Scenario) = "" Then
        NamedCell(SCENARIO_CELL).ClearContents
    Else
        NamedCell(SCENARIO_CELL).Value = "'" & Scenario
    End If
    RefreshRibbon
    Exit Sub
Failed:
    Warn "The scenario could not be written to the sheet Settings: " & Err.Description
    RefreshRibbon
End Sub

Private Sub RefreshRibbon()
    On Error Resume Next
    If Not Ribbon Is Nothing Then Ribbon.InvalidateControl "ScenarioPicker"
End Sub

' The names that the sheet of drop-down lists has gathered under this heading.
Private Function Scenarios() As Collection
    Dim Found As Collection
    Dim Cell As Range

    Set Found = New Collection
    Set Scenarios = Found
    On Error GoTo Finish
    Set Cell = ThisWorkbook.Worksheets(LISTS_SHEET).Cells(1, 1)
    Do Until Cell.Value = "(scenario)" Or Cell.Value = ""
        Set Cell = Cell.Offset(0, 1)
    Loop
    Do Until CStr(Cell.Offset(Found.Count + 1, 0).Value) = ""
        Found.Add CStr(Cell.Offset(Found.Count + 1, 0).Value)
    Loop
Finish:
End Function
