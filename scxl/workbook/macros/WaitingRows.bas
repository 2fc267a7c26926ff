Attribute VB_Name = "WaitingRows"
Option Explicit
Option Private Module

' Fills in the results that Re-plan left waiting for a hidden sheet: see scxl.excel.waiting.
' Each row of WAITING_CELLS holds a place, such as Stock!A2:E99, and a piece of its packed values.
' These run in events, so they say nothing. A sheet that could not be filled says so itself.

' Python asks which of these sheets, joined by |, are hidden and named in no formula.
Public Function UnneededSheets(ByVal SheetNames As String) As String
    Dim Formulas As String
    Dim Found As String
    Dim Sheet As Object
    Dim Defined As Object
    Dim SheetName As Variant

    On Error GoTo Finish
    For Each Sheet In ThisWorkbook.Worksheets
        If Left(Sheet.Name, 5) <> "scxl." Then Formulas = Formulas & FormulasIn(Sheet.UsedRange)
    Next Sheet
    ' The Dashboard has formulas. If they were missed, the user's may have been too.
    If InStr(Formulas, "scxl_") = 0 Then Exit Function
    For Each Defined In ThisWorkbook.Names
        If IsUsersName(Defined.Name) Then Formulas = Formulas & Defined.RefersTo
    Next Defined
    For Each SheetName In Split(SheetNames, "|")
        If ThisWorkbook.Worksheets(SheetName).Visible <> xlSheetVisible Then
            If Not Mentions(Formulas, CStr(SheetName)) Then Found = Found & "|" & SheetName
        End If
    Next SheetName
    UnneededSheets = Mid(Found, 2)
Finish:
End Function

Public Sub FillAllSheets()
    Dim Place As Variant

    For Each Place In Places()
        Fill CStr(Place)
    Next Place
End Sub

Public Sub FillSheet(ByVal SheetName As String)
    Dim Place As Variant

    For Each Place In Places()
        If SheetOf(CStr(Place)) = SheetName Then Fill CStr(Place)
    Next Place
End Sub

Public Sub FillVisibleSheets()
    Dim Place As Variant

    On Error GoTo Finish
    For Each Place In Places()
        If ThisWorkbook.Worksheets(SheetOf(CStr(Place))).Visible = xlSheetVisible Then
            Fill CStr(Place)
        End If
    Next Place
Finish:
End Sub

' Only what the new formulas name is filled: a macro that writes empties Undo.
Public Sub FillForFormulas(ByVal Changed As Range)
    Dim Waiting As Collection
    Dim Formulas As String
    Dim Part As Range
    Dim Place As Variant

    On Error GoTo Finish
    Set Waiting = Places()
    If Waiting.Count = 0 Then Exit Sub
    For Each Part In Application.Intersect(Changed, Changed.Worksheet.UsedRange).Areas
        Formulas = Formulas & FormulasIn(Part)
    Next Part
    For Each Place In Waiting
        If Mentions(Formulas, SheetOf(CStr(Place))) Then Fill CStr(Place)
    Next Place
Finish:
End Sub

' One packed value that is not blank. Text keeps its apostrophe, which stops Excel from retyping it.
Public Function Unpacked(ByVal Text As String) As Variant
    If Left(Text, 1) = "'" Then
        Unpacked = Replace(Replace(Text, "~b", "|"), "~t", "~")
    Else
        Unpacked = Val(Text)
    End If
End Function

Private Function Places() As Collection
    Dim Found As Collection
    Dim Pieces As Range
    Dim Place As String
    Dim Last As String
    Dim Position As Long

    Set Found = New Collection
    Set Places = Found
    On Error GoTo Finish
    Set Pieces = NamedCell(WAITING_CELLS)
    For Position = 1 To Pieces.Rows.Count
        Place = CStr(Pieces.Cells(Position, 1).Value)
        If Place <> "" And Place <> Last Then Found.Add Place
        Last = Place
    Next Position
Finish:
End Function

Private Function SheetOf(ByVal Place As String) As String
    SheetOf = Left(Place, InStr(Place, "!") - 1)
End Function

Private Sub Fill(ByVal Place As String)
    Dim Pieces As Range
    Dim Target As Range
    Dim Texts() As String
    Dim First As Long
    Dim Count As Long
    Dim Position As Long
    Dim Events As Boolean

    Events = Application.EnableEvents
    On Error GoTo Finish
    Application.EnableEvents = False
    Set Pieces = NamedCell(WAITING_CELLS)
    ReDim Texts(1 To Pieces.Rows.Count)
    For Position = 1 To Pieces.Rows.Count
        If CStr(Pieces.Cells(Position, 1).Value) = Place Then
            If First = 0 Then First = Position
            Count = Count + 1
            Texts(Position) = CStr(Pieces.Cells(Position, 2).Value)
        End If
    Next Position
    Set Target = ThisWorkbook.Worksheets(SheetOf(Place)).Range(Mid(Place, InStr(Place, "!") + 1))
    If PutValues(Target, Split(Join(Texts, ""), "|")) Then
        Pieces.Cells(First, 1).Resize(Count, 2).ClearContents
    End If
Finish:
    Application.EnableEvents = Events
End Sub

' False, with nothing written, if the cells are no longer as Python left them.
Private Function PutValues(ByVal Target As Range, ByVal Texts As Variant) As Boolean
    Dim Values() As Variant
    Dim RowCount As Long
    Dim ColumnCount As Long
    Dim RowNumber As Long
    Dim ColumnNumber As Long
    Dim Position As Long

    RowCount = Target.Rows.Count
    ColumnCount = Target.Columns.Count
    If UBound(Texts) + 1 <> RowCount * ColumnCount Then Exit Function
    If Application.WorksheetFunction.CountA(Target.Rows(1)) <> ColumnCount Then Exit Function
    If Application.WorksheetFunction.CountA(Target) <> ColumnCount Then Exit Function
    ReDim Values(1 To RowCount, 1 To ColumnCount)
    For RowNumber = 1 To RowCount
        For ColumnNumber = 1 To ColumnCount
            If Texts(Position) <> "" Then
                Values(RowNumber, ColumnNumber) = Unpacked(Texts(Position))
            End If
            Position = Position + 1
        Next ColumnNumber
    Next RowNumber
    Target.Rows(1).ClearContents
    Target.Value = Values
    PutValues = True
End Function

Private Function FormulasIn(ByVal Block As Range) As String
    Dim Found As String
    Dim Position As Long

    If Not HasFormulas(Block) Then Exit Function
    For Position = 1 To Block.Columns.Count
        If HasFormulas(Block.Columns(Position)) Then
            Found = Found & Joined(Block.Columns(Position).Formula)
        End If
    Next Position
    FormulasIn = Found
End Function

' Excel answers Null where only some cells have one.
Private Function HasFormulas(ByVal Block As Range) As Boolean
    HasFormulas = True
    If VarType(Block.HasFormula) = vbBoolean Then HasFormulas = Block.HasFormula
End Function

' Those of the cells' contents that are formulas.
Private Function Joined(ByVal Contents As Variant) As String
    Dim Found() As String
    Dim Content As Variant
    Dim Count As Long

    If Not IsArray(Contents) Then Contents = Array(Contents)
    ReDim Found(0 To 15)
    For Each Content In Contents
        If Left(Content, 1) = "=" Or Left(Content, 2) = "{=" Then
            If Count > UBound(Found) Then
                ReDim Preserve Found(0 To 2 * Count)
            End If
            Found(Count) = Content
            Count = Count + 1
        End If
    Next Content
    Joined = Join(Found, "")
End Function

Private Function IsUsersName(ByVal DefinedName As String) As Boolean
    IsUsersName = Left(DefinedName, 5) <> "scxl_" And Left(DefinedName, 3) <> "_xl" And _
        InStr(DefinedName, "Print_") = 0 And InStr(DefinedName, "_FilterDatabase") = 0
End Function

' A result table has the name of its sheet. INDIRECT may name any.
Private Function Mentions(ByVal Formulas As String, ByVal SheetName As String) As Boolean
    Mentions = InStr(1, Formulas, SheetName, vbBinaryCompare) > 0 Or InStr(Formulas, "INDIRECT(") > 0
    If SheetName = "Schedule" And InStr(Formulas, "scxl_schedule") > 0 Then Mentions = True
End Function
