
' Appended to xlwings' module, in place of what would touch the disk or start a program.

Function Computer() As Object
    Static Only As Object
    If Only Is Nothing Then Set Only = New Machine
    Set Computer = Only
End Function

Sub SwitchOn(ByVal System As String, ByVal Python As String)
    Computer.OperatingSystem = System
    Computer.Python = Python
    Computer.Path = "/Applications/Microsoft Excel.app"
    Computer.Hwnd = 77
End Sub

Function Noted() As String
    Noted = Computer.Notes
End Function

Function FileExistsOnWindows(ByVal FileSpec As String) As Boolean
    FileExistsOnWindows = InStr(FileSpec, "gone") = 0
End Function

Function FileOrFolderExistsOnMac(ByVal FileSpec As String) As Boolean
    FileOrFolderExistsOnMac = True
End Function

' The user also has xlwings workbooks of their own, with settings that scxl must not follow.
Function GetConfigFromFile(sFile As String, sName As String, Optional sValue As String) As Boolean
    Select Case UCase(sName)
        Case "SCXL_PYTHON": sValue = Computer.Python
        Case "INTERPRETER_WIN", "INTERPRETER_MAC", "CONDA PATH", "CONDA ENV": sValue = "theirs"
        Case "USE UDF SERVER": sValue = "True"
    End Select
    GetConfigFromFile = sValue <> ""
End Function

Function ReadFile(ByVal FileName As String)
    ReadFile = ""
End Function

Function Environ(ByVal Name As String) As String
    Environ = "/" & Name
End Function

Function MacScript(ByVal Script As String) As String
    If InStr(Script, "home folder") > 0 Then
        MacScript = "/Users/ann/Library/Containers/com.microsoft.Excel/Data/"
    Else
        MacScript = Split(Script, """")(1)
    End If
End Function

Function AppleScriptTask(ByVal Script As String, ByVal Handler As String, ByVal Text As String)
    Computer.Run Script & "|" & Text, 0, False
    AppleScriptTask = ""
End Function

Function XLPy() As Object
    Set XLPy = Computer
End Function
