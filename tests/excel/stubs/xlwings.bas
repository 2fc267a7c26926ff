Attribute VB_Name = "xlwings"
Option Explicit

' Stands in for xlwings' module, which LibreOffice cannot compile, and notes what it is asked.

Private Commands As String

Public Function RunPython(PythonCommand As String)
    Commands = Commands & PythonCommand & vbLf
End Function

Public Function TakeCommands() As String
    TakeCommands = Commands
    Commands = ""
End Function

Public Function GetConfig(configKey As String) As Variant
    GetConfig = "C:\Python\python.exe"
End Function

Public Function FileExistsOnWindows(ByVal FileSpec As String) As Boolean
    FileExistsOnWindows = True
End Function

Public Function WScript() As Object
    Set WScript = New ScriptHost
End Function

Public Function XLPy() As Variant
End Function
