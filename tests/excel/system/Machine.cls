' WScript.Shell, xlwings' server, and the parts of Application that the interpreter lacks.

Public OperatingSystem As String
Public Python As String
Public Path As String
Public Hwnd As Long
Public EnableCancelKey As Long
Public Caller As Variant
Public Notes As String
Private Variable As String
Private Setting As String

Public Function Environment(ByVal Kind As String) As Object
    If Kind = "Process" Then Set Environment = Me
End Function

Public Property Let Item(ByVal Key As String, ByVal Value As String)
    Variable = Key
    Setting = Value
End Property

Public Function ExpandEnvironmentStrings(ByVal Text As String) As String
    ExpandEnvironmentStrings = Replace(Text, "%" & Variable & "%", Setting)
End Function

Public Function Run(ByVal Command As String, ByVal Style As Long, ByVal Wait As Boolean) As Long
    Notes = Notes & Command & vbLf
End Function

Public Function CallUDF(ByVal Module As String, ByVal Name As String, ByVal Arguments, Book, From)
    CallUDF = Module & ":" & Name & ":" & (UBound(Arguments) + 1)
End Function

Public Function CommandBars(ByVal Name As String) As Object
    Err.Raise 5
End Function

Public Sub MacroOptions(Macro, Description, Category, ArgumentDescriptions)
    Notes = Notes & Macro & "|" & Description & "|" & Join(ArgumentDescriptions, "|") & vbLf
End Sub
