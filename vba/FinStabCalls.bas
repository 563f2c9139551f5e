Attribute VB_Name = "FinStabCalls"
' Carries a formula's arguments to Python and its result back. The other end is hosts/excel/bridge.py.
Option Explicit
Option Private Module

Public Const FINSTAB_BRIDGE As String = "finstab_xl.hosts.excel.bridge"

' Sent in place of a reference such as (A1:A5,C1:C5), of which Excel would give only the first block.
Private Const SEVERAL_AREAS As Long = 2999
Private Const SECONDS_BEFORE_RETRY As Double = 30

Private lastFault As String
Private retryAfter As Date

' Excel may call before an argument is calculated. It then drops the result, and calls again.
Public Function FinStabCall(ByVal formulaName As String, ByVal given As Variant, Optional ByVal required As Long) As Variant
    Dim sent() As Variant, reply As Variant, server As Object
    Dim i As Long, pending As Boolean

    On Error GoTo failed
    FinStabCall = CVErr(xlErrNA)
    ReDim sent(0 To UBound(given) + 1)
    sent(0) = formulaName
    For i = 0 To UBound(given)
        If Not IsObject(given(i)) Then
            sent(i + 1) = given(i)
            ' An expression over uncalculated cells is Empty. So is a lookup that finds a blank, and no
            ' second call follows that. #N/A is then the right answer, unless the argument is optional.
            If IsEmpty(given(i)) Then
                If i < required Then Exit Function
                If Not CallerLooksUp() Then Exit Function
                sent(i + 1) = FinStabGrid(Empty)
            End If
        End If
    Next i
    For i = 0 To UBound(given)
        If IsObject(given(i)) Then sent(i + 1) = CellsOf(given(i), pending)
        If pending Then Exit Function
    Next i

    Set server = FinStabServer(False)
    If server Is Nothing Then
        ' As without the add-in. The other errors would blame the user's data.
        FinStabCall = CVErr(xlErrName)
        Exit Function
    End If
    ' No workbook is passed: xlwings would search it for sheets of Python code.
    reply = server.CallUDF(FINSTAB_BRIDGE, "evaluate", sent)
    FinStabCall = ResultOf(reply)
    Exit Function

failed:
    lastFault = formulaName & ": " & Err.Description
    FinStabCall = CVErr(xlErrValue)
End Function

' The Python process that answers formulas, or Nothing. After a failed start it waits before trying
' again, or a sheet of a thousand formulas would try a thousand times.
Public Function FinStabServer(ByVal retryNow As Boolean) As Object
#If Mac Then
    Set FinStabServer = Nothing
#Else
    If Now < retryAfter And Not retryNow Then Exit Function
    On Error GoTo failed
    Set FinStabServer = XLPy()
    retryAfter = 0
    Exit Function

failed:
    lastFault = Err.Description
    retryAfter = Now + SECONDS_BEFORE_RETRY / 86400
#End If
End Function

' The last failure that Python could not record itself. It is reported once.
Public Function FinStabTakeFault() As String
    FinStabTakeFault = lastFault
    lastFault = ""
End Function

Private Function CallerLooksUp() As Boolean
    On Error Resume Next
    CallerLooksUp = InStr(Application.ThisCell.Formula, "LOOKUP(") > 0
End Function

' Always a grid, even for one cell, so that Python can tell a blank cell from an omitted argument.
Private Function CellsOf(ByVal area As Range, ByRef pending As Boolean) As Variant
    Dim exact As Variant, typed As Variant
    Dim r As Long, c As Long, hasTyped As Boolean

    If area.Areas.Count > 1 Then
        CellsOf = CVErr(SEVERAL_AREAS)
        Exit Function
    End If
    Set area = Trimmed(area)
    ' Value rounds currency-formatted cells to four decimals, so numbers come from Value2.
    ' Dates come from Value, or a column of them would pass for figures.
    exact = FinStabGrid(area.Value2)
    pending = Uncalculated(area, exact)
    If pending Then Exit Function

    ' Value overflows on a huge amount formatted as currency.
    On Error Resume Next
    typed = FinStabGrid(area.Value)
    On Error GoTo 0
    hasTyped = IsArray(typed)

    For c = 1 To UBound(exact, 2)
        For r = 1 To UBound(exact, 1)
            If hasTyped Then
                If VarType(typed(r, c)) = vbDate Then exact(r, c) = typed(r, c)
            ElseIf Not IsEmpty(exact(r, c)) Then
                exact(r, c) = DateOr(area.Cells(r, c), exact(r, c))
            End If
        Next r
    Next c
    CellsOf = exact
End Function

' Whether a cell has a formula but no value. Formulas are slow to read, so only a mixed range has them read.
Private Function Uncalculated(ByVal area As Range, ByRef values As Variant) As Boolean
    Dim everyCell As Variant, entered As Variant, r As Long, c As Long

    On Error GoTo formulasHidden
    everyCell = area.HasFormula
    If Not IsNull(everyCell) Then
        If Not everyCell Then Exit Function
    End If
    For c = 1 To UBound(values, 2)
        For r = 1 To UBound(values, 1)
            If IsEmpty(values(r, c)) Then
                If Not IsNull(everyCell) Then GoTo found
                If IsEmpty(entered) Then entered = FinStabGrid(area.Formula)
                If Left$(entered(r, c), 1) = "=" Then GoTo found
            End If
        Next r
    Next c
    Exit Function

found:
    Uncalculated = True
formulasHidden:
End Function

Private Function DateOr(ByVal oneCell As Range, ByVal otherwise As Variant) As Variant
    DateOr = otherwise
    On Error GoTo overflowed
    If VarType(oneCell.Value) = vbDate Then DateOr = oneCell.Value
overflowed:
End Function

' Whole columns and rows end where the sheet's data ends. Their first cell stays, so positions hold.
Private Function Trimmed(ByVal area As Range) As Range
    Dim rowCount As Long, columnCount As Long, used As Range

    rowCount = area.Rows.Count
    columnCount = area.Columns.Count
    If rowCount = area.Worksheet.Rows.Count Then
        Set used = area.Worksheet.UsedRange
        rowCount = used.Row + used.Rows.Count - 1
    End If
    If columnCount = area.Worksheet.Columns.Count Then
        Set used = area.Worksheet.UsedRange
        columnCount = used.Column + used.Columns.Count - 1
    End If
    Set Trimmed = area.Resize(rowCount, columnCount)
End Function

Public Function FinStabGrid(ByVal content As Variant) As Variant
    Dim grid(1 To 1, 1 To 1) As Variant

    If IsArray(content) Then
        FinStabGrid = content
    Else
        grid(1, 1) = content
        FinStabGrid = grid
    End If
End Function

' A reply is the row count, the column count, then the cells row by row. Numbers are Doubles, so a
' whole-number type can stand for an error and no text is ever mistaken for one.
Private Function ResultOf(ByRef reply As Variant) As Variant
    Dim grid() As Variant
    Dim r As Long, c As Long, i As Long

    i = LBound(reply)
    ReDim grid(1 To reply(i), 1 To reply(i + 1))
    i = i + 2
    For r = 1 To UBound(grid, 1)
        For c = 1 To UBound(grid, 2)
            If VarType(reply(i)) = vbLong Then
                grid(r, c) = CVErr(reply(i))
            Else
                grid(r, c) = reply(i)
            End If
            i = i + 1
        Next c
    Next r
    If UBound(grid, 1) = 1 And UBound(grid, 2) = 1 Then
        ResultOf = grid(1, 1)
    Else
        ResultOf = grid
    End If
End Function
