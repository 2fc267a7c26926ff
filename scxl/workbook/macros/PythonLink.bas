Attribute VB_Name = "PythonLink"
Option Explicit
Option Private Module

' What lies between this workbook and Python. The platform is tested as the macros run, so that
' every line is compiled, and can be tested, everywhere.

Public Function OnMac() As Boolean
    OnMac = InStr(Application.OperatingSystem, "Mac") > 0
End Function

Public Function NamedCell(ByVal DefinedName As String) As Range
    Set NamedCell = ThisWorkbook.Names(DefinedName).RefersToRange
End Function

Public Sub Warn(ByVal Message As String)
    MsgBox Message, vbExclamation, "scxl"
End Sub

' Points xlwings at the Python that 'scxl install' recorded, or returns what is missing.
' The sheet xlwings.conf names only a variable, so the workbook holds nobody's path, and the
' interpreter that the user's other xlwings workbooks use is left alone.
Public Function FindPython() As String
    Dim Python As String
    Dim Variables As Object

    Python = GetConfig(PYTHON_SETTING)
    If Python = "" Then
        FindPython = "scxl is not set up on this computer." & vbLf & vbLf & _
            "On Windows, extract scxl's zip and double-click Set up. With a Python of your " & _
            "own, install scxl with pip and run 'scxl install' once in a terminal. " & _
            "Neither needs administrator rights." & _
            vbLf & vbLf & "Until then, the plan on show can still be read."
    ElseIf Not OnMac() Then
        If FileExistsOnWindows(Python) Then
            Set Variables = WScript().Environment("Process")
            Variables.Item(PYTHON_SETTING) = Python
        Else
            FindPython = "The Python that scxl was set up with is gone:" & vbLf & Python & _
                vbLf & vbLf & "Double-click Set up in scxl's zip again. With a Python of " & _
                "your own, install scxl again and run 'scxl install' in a terminal."
        End If
    End If
End Function

' xlwings passes the workbook's name and path through a shell, which misreads some characters.
Public Function NameObstacle() As String
    Dim Found As String

    Found = FirstOf("=", ThisWorkbook.Name)
    If Found = "" And OnMac() Then Found = FirstOf("""|$`\", ThisWorkbook.FullName)
    If Found <> "" Then
        NameObstacle = "Excel cannot call Python from a workbook with " & Found & _
            " in its name or folder. Save it under another name, then click again."
    End If
End Function

Private Function FirstOf(ByVal Characters As String, ByVal Text As String) As String
    Dim Position As Long

    For Position = 1 To Len(Characters)
        If InStr(Text, Mid(Characters, Position, 1)) > 0 Then
            FirstOf = Mid(Characters, Position, 1)
            Exit Function
        End If
    Next Position
End Function

' Python calls this to give each column of a range a number format, since only VBA takes formats
' in English whatever the user's language. Formats are joined by tabs, and an empty one leaves
' its column alone. It returns the formats that it replaced, joined alike.
Public Function SwapFormats(ByVal SheetName As String, ByVal Address As String, _
        ByVal Formats As String) As String
    Dim Wanted As Variant
    Dim Block As Range
    Dim Replaced As String
    Dim Position As Long

    ' An error here would halt Excel in the debugger while Python waits.
    On Error Resume Next
    Wanted = Split(Formats, vbTab)
    Set Block = ThisWorkbook.Worksheets(SheetName).Range(Address)
    For Position = 0 To UBound(Wanted)
        If Position > 0 Then Replaced = Replaced & vbTab
        If Wanted(Position) <> "" Then
            Replaced = Replaced & Block.Cells(1, Position + 1).NumberFormat
            Block.Columns(Position + 1).NumberFormat = Wanted(Position)
        End If
    Next Position
    SwapFormats = Replaced
End Function

' Python calls this to show the first column of each pair, and hide the second. It acts only where
' the first is hidden, so a column that the user has unhidden stays.
Public Sub SwapColumns(ByVal SheetName As String, ByVal Pairs As String)
    Dim Numbers As Variant
    Dim Sheet As Object
    Dim Position As Long

    On Error GoTo Finish
    Numbers = Split(Pairs, " ")
    Set Sheet = ThisWorkbook.Worksheets(SheetName)
    For Position = 0 To UBound(Numbers) Step 2
        If Sheet.Cells(1, CLng(Numbers(Position))).EntireColumn.Hidden Then
            Sheet.Cells(1, CLng(Numbers(Position))).EntireColumn.Hidden = False
            Sheet.Cells(1, CLng(Numbers(Position + 1))).EntireColumn.Hidden = True
        End If
    Next Position
Finish:
End Sub

' Python calls this for the sheets' names, joined by /, each after 1 if it is protected or else 0.
Public Function ListSheets() As String
    Dim Sheet As Object
    Dim Found As String

    On Error GoTo Finish
    For Each Sheet In ThisWorkbook.Worksheets
        Found = Found & "/" & IIf(Sheet.ProtectContents, "1", "0") & Sheet.Name
    Next Sheet
    ListSheets = Mid(Found, 2)
Finish:
End Function

' Python calls this before it rolls the inputs forward. It returns where the copy is, or nothing.
Public Function KeepCopy(ByVal FileName As String) As String
    FillAllSheets
    KeepCopy = CopyInto(ThisWorkbook.Path, FileName)
    If KeepCopy = "" Then KeepCopy = CopyInto(Application.DefaultFilePath, FileName)
    ' Excel for macOS may always write to its own home folder.
    If KeepCopy = "" Then KeepCopy = CopyInto(Environ("HOME"), FileName)
End Function

Private Function CopyInto(ByVal Folder As String, ByVal FileName As String) As String
    ' A copy cannot be saved to a OneDrive or SharePoint address.
    If Folder = "" Or InStr(Folder, "://") > 0 Then Exit Function
    On Error GoTo Failed
    ThisWorkbook.SaveCopyAs Folder & Application.PathSeparator & FileName
    CopyInto = Folder & Application.PathSeparator & FileName
Failed:
End Function

' Copies the headers that Python has written to their sheets. Excel may refuse while it has no
' printer, so this is done again before printing.
Public Sub CopyPageHeaders()
    Dim Headers As Range
    Dim Setup As Object
    Dim Wanted As String
    Dim Position As Long

    On Error GoTo Finish
    Set Headers = NamedCell(PAGE_HEADERS)
    For Position = 1 To Headers.Rows.Count
        Set Setup = ThisWorkbook.Worksheets(CStr(Headers.Cells(Position, 1).Value)).PageSetup
        Wanted = CStr(Headers.Cells(Position, 2).Value)
        If Setup.RightHeader <> Wanted Then Setup.RightHeader = Wanted
    Next Position
Finish:
End Sub
