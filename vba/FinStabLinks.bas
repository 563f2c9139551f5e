Attribute VB_Name = "FinStabLinks"
' Ties a workbook's FinStab formulas to this copy of the add-in, whichever program or machine saved it.
Option Explicit
Option Private Module

Private Const LONGEST_ARRAY_FORMULA As Long = 255
Private Const UNKNOWN_FUNCTION As String = "_xludf."

Public Sub FinStabMend(ByVal book As Object)
#If Mac Then
    ' Formulas cannot calculate here, so relinking or re-entering would only wipe their stored values.
#Else
    Dim wasSaved As Boolean, alerts As Boolean, raisesEvents As Boolean

    alerts = Application.DisplayAlerts
    raisesEvents = Application.EnableEvents
    On Error Resume Next
    If book.IsAddin Then Exit Sub
    wasSaved = book.Saved
    Application.DisplayAlerts = False
    Application.EnableEvents = False
    Rebind book
    If wasSaved And Not book.Saved Then book.Saved = True
    Application.EnableEvents = raisesEvents
    Application.DisplayAlerts = alerts
#End If
End Sub

' IFERROR or a stored value can hide that a call is unbound, so one sign of it has them all re-entered.
Private Sub Rebind(ByVal book As Object)
    Dim ours As Collection, sheet As Object, unbound As Boolean

    ' Excel keeps a bound call as a link to the add-in.
    unbound = Not Relinked(book)
    Set ours = New Collection
    For Each sheet In book.Worksheets
        If Not sheet.ProtectContents Then Gather sheet, ours, unbound
    Next sheet
    If unbound And ours.Count > 0 Then ReenterAll ours
End Sub

' Under automatic calculation each entry would calculate all that depends on it. Esc is off meanwhile,
' because an Excel left on manual calculation shows old figures.
Private Sub ReenterAll(ByVal ours As Collection)
    Dim target As Object, mode As Long, cancelKey As Long

    mode = xlCalculationManual
    On Error Resume Next
    cancelKey = Application.EnableCancelKey
    Application.EnableCancelKey = xlDisabled
    mode = Application.Calculation
    If mode <> xlCalculationManual Then Application.Calculation = xlCalculationManual
    For Each target In ours
        Reenter target
    Next target
    If mode <> xlCalculationManual Then Application.Calculation = mode
    Application.EnableCancelKey = cancelKey
End Sub

' Whether the workbook links to any copy. Where protection defeats ChangeLink, Reenter drops the path.
Private Function Relinked(ByVal book As Object) As Boolean
    Dim links As Variant, link As Variant

    On Error Resume Next
    links = book.LinkSources(xlExcelLinks)
    If Not IsArray(links) Then Exit Function
    For Each link In links
        If IsAddinPath(link) Then
            Relinked = True
            If LCase$(link) <> LCase$(ThisWorkbook.FullName) Then
                book.ChangeLink link, ThisWorkbook.FullName, xlLinkTypeExcelLinks
            End If
        End If
    Next link
End Function

Private Function IsAddinPath(ByVal path As String) As Boolean
    IsAddinPath = ("/" & LCase$(path)) Like "*[\/:]finstab.xlam"
End Function

' Reads formulas a block at a time, and constants never. Find would alter the user's Find dialog.
Private Sub Gather(ByVal sheet As Object, ByVal ours As Collection, ByRef unbound As Boolean)
    Dim area As Object, texts As Variant, text As String, r As Long, c As Long

    On Error GoTo noFormulas
    For Each area In sheet.Cells.SpecialCells(xlCellTypeFormulas).Areas
        texts = FinStabGrid(area.Formula)
        For c = 1 To UBound(texts, 2)
            For r = 1 To UBound(texts, 1)
                text = texts(r, c)
                If text <> "" Then
                    If FinStabMayCall(UCase$(text)) Then
                        If Leads(area.Cells(r, c), texts, r, c) Then Consider area.Cells(r, c), text, ours, unbound
                    End If
                End If
            Next r
        Next c
    Next area
noFormulas:
End Sub

' False for any cell of an array but its first. The array is struck from `texts`, so it is visited once.
Private Function Leads(ByVal target As Object, ByRef texts As Variant, ByVal top As Long, ByVal first As Long) As Boolean
    Dim block As Object, r As Long, c As Long, bottom As Long, last As Long

    Leads = True
    If Not IsFixedArray(target) Then Exit Function
    Set block = target.CurrentArray
    Leads = (target.Row = block.Row And target.Column = block.Column)
    bottom = top + block.Row + block.Rows.Count - 1 - target.Row
    last = first + block.Column + block.Columns.Count - 1 - target.Column
    If bottom > UBound(texts, 1) Then bottom = UBound(texts, 1)
    If last > UBound(texts, 2) Then last = UBound(texts, 2)
    For c = first To last
        For r = top To bottom
            texts(r, c) = ""
        Next r
    Next c
End Function

Private Sub Consider(ByVal target As Object, ByVal text As String, ByVal ours As Collection, ByRef unbound As Boolean)
    Dim calls As Collection, shown As Variant

    If Plain(text, calls) <> text Then unbound = True
    If calls.Count = 0 Then Exit Sub
    ours.Add target
    shown = target.Value2
    If IsError(shown) Then
        If CStr(shown) = CStr(CVErr(xlErrName)) Then unbound = True
    End If
End Sub

Private Function IsFixedArray(ByVal target As Object) As Boolean
    IsFixedArray = target.HasArray
    On Error GoTo noSpilling
    If target.HasSpill Then IsFixedArray = False
noSpilling:
End Function

Private Sub Reenter(ByVal target As Object)
    Dim calls As Collection, text As String, look As String

    On Error Resume Next
    If IsFixedArray(target) Then
        ReenterArray target.CurrentArray
        Exit Sub
    End If
    ' A cell formatted as text would take the formula as text.
    look = target.NumberFormat
    If look = "@" Then target.NumberFormat = "General"
    ' Formula would put an @ before a call that spills. Excel 2019 and older have no Formula2.
    text = target.Formula2
    If text = "" Then
        target.Formula = Plain(target.Formula, calls)
    Else
        target.Formula2 = Plain(text, calls)
    End If
    If target.NumberFormat <> look Then target.NumberFormat = look
End Sub

Private Sub ReenterArray(ByVal block As Object)
    Dim calls As Collection, text As String, written As Variant

    text = Plain(block.Cells(1, 1).Formula, calls)
    On Error Resume Next
    If Len(text) <= LONGEST_ARRAY_FORMULA Then
        block.FormulaArray = text
        If Err.Number = 0 Then Exit Sub
    End If
    ' Replace re-enters an array of any length. In its pattern a tilde is an escape.
    For Each written In calls
        block.Replace Replace(written, "~", "~~") & "(", OurName(written) & "(", xlPart, xlByRows, False, , False, False
    Next written
End Sub

' The formula with nothing before our names. `calls` gets each of our calls as it was written.
Private Function Plain(ByVal text As String, ByRef calls As Collection) As String
    Dim i As Long, letter As String, closer As String, word As String, done As String

    Set calls = New Collection
    For i = 1 To Len(text)
        letter = Mid$(text, i, 1)
        If closer <> "" Then
            If letter = closer Then closer = ""
        ElseIf letter = """" Or letter = "'" Then
            closer = letter
        ElseIf letter = "[" Then
            closer = "]"
        ElseIf InStr("(){}=<>+-*/^&%,;:@ " & vbLf, letter) > 0 Then
            If letter = "(" And OurName(word) <> "" Then
                calls.Add word
                word = OurName(word)
            End If
            done = done & word & letter
            word = ""
            letter = ""
        End If
        word = word & letter
    Next i
    Plain = done & word
End Function

' Empty for any other function, such as one of the same name in another add-in.
Private Function OurName(ByVal word As String) As String
    Dim bang As Long

    bang = InStrRev(word, "!")
    If bang > 0 Then
        If Not IsAddinPath(Replace(Left$(word, bang - 1), "'", "")) Then Exit Function
    End If
    word = Replace(UCase$(Mid$(word, bang + 1)), UCase$(UNKNOWN_FUNCTION), "")
    If FinStabIsFormula(word) Then OurName = word
End Function
