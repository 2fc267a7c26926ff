Attribute VB_Name = "Clicks"
Option Explicit

' Each button hands its work to scxl.excel.buttons in Python.

Private Working As Boolean

' <macros of the buttons>

' Python looks at this cell twice a second while it works.
Public Sub StopWork()
    On Error GoTo Failed
    NamedCell(STOP_CELL).Value = 1
    Exit Sub
Failed:
    Warn "scxl could not ask the work to stop: " & Err.Description
End Sub

' On Windows, xlwings kills other Excels as Python exits. scxl prevents that, if it can be imported.
Private Function SpareOtherExcels() As String
    If OnMac() Then Exit Function
    SpareOtherExcels = "import atexit; " & _
        "atexit.unregister(getattr(sys.modules.get('xlwings._xlwindows'), 'cleanup', None)); "
End Function

Private Sub Launch(ByVal Action As String)
    Dim Obstacle As String
    Dim Calculation As Long
    Dim Events As Boolean

    If Working Then Exit Sub
    Calculation = Application.Calculation
    Events = Application.EnableEvents
    FollowPicker
    Working = True
    On Error GoTo Failed
    Obstacle = FindPython()
    If Obstacle = "" Then Obstacle = NameObstacle()
    If Obstacle = "" Then
        ' Esc is for Python to see. It must not break into this macro.
        Application.EnableCancelKey = xlDisabled
        If Not OnMac() Then Application.StatusBar = "Starting scxl..."
        RunPython "import sys; sys.tracebacklimit = 0; " & SpareOtherExcels() & _
            "from scxl.excel.buttons import click; click('" & Action & "')"
    End If
Finish:
    On Error Resume Next
    Working = False
    Application.EnableCancelKey = xlInterrupt
    ' On Windows, Python has ended by now, and if it was killed it has put nothing back.
    ' On macOS it has only just begun.
    If Not OnMac() Then
        If Application.Calculation <> Calculation Then Application.Calculation = Calculation
        Application.EnableEvents = Events
        Application.ScreenUpdating = True
        Application.StatusBar = False
    End If
    If Obstacle <> "" Then Warn Obstacle
    Exit Sub
Failed:
    Obstacle = "Excel could not start Python: " & Err.Description & vbLf & vbLf & _
        "Run 'scxl doctor' in a terminal. If your organisation forbids Excel to start " & _
        "programs, save this workbook and run 'scxl plan' on it instead."
    Resume Finish
End Sub
