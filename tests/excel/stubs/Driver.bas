Attribute VB_Name = "Driver"
Option Explicit

' Calls the ribbon's callbacks as Excel would.

Public Sub PressOnRibbon(ByVal ID As String)
    Dim Control As Object

    Set Control = New ScriptHost
    Control.ID = ID
    RibbonClicked Control
End Sub

Public Sub PickSheet(ByVal SheetName As String)
    Dim Control As Object

    Set Control = New ScriptHost
    Control.Tag = SheetName
    SheetPicked Control
End Sub

Public Sub ClickLink(ByVal SheetName As String, ByVal Address As String, ByVal Tip As String)
    Dim Link As Object

    Set Link = New ScriptHost
    Link.ScreenTip = Tip
    Set Link.Range = ThisWorkbook.Worksheets(SheetName).Range(Address)
    FollowLink Link
End Sub

Public Sub AfterTyping(ByVal SheetName As String, ByVal Address As String)
    FillForFormulas ThisWorkbook.Worksheets(SheetName).Range(Address)
End Sub

Public Function StatusOfCell(ByVal SheetName As String, ByVal Address As String) As Variant
    StatusOfCell = SCXL_ORDER_STATUS(ThisWorkbook.Worksheets(SheetName).Range(Address))
End Function

Public Function PickerShows() As String
    Dim Count As Variant, Answer As Variant
    Dim Index As Integer

    ScenarioText Nothing, Answer
    PickerShows = Answer & " of"
    ScenarioCount Nothing, Count
    For Index = 0 To Count - 1
        ScenarioLabel Nothing, Index, Answer
        PickerShows = PickerShows & "|" & Answer
    Next Index
End Function

Public Sub PickOnRibbon(ByVal Scenario As String)
    ScenarioPicked Nothing, Scenario
End Sub

Public Sub PickOnDashboard(ByVal Scenario As String)
    NamedCell(PICKER_CELL).Value = Scenario
    FollowPicker
End Sub
