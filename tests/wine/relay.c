/* Makes the calls that the add-in's VBA makes, on behalf of relay.py.

   A request is four values: the DLL's path, the command line, a method's name and an array of its arguments.
   The reply is an HRESULT, then the result or the error's text.
   A value is its VARTYPE (4 bytes), then for text its length and UTF-16 units, for an array its rank, each
   dimension's SAFEARRAYBOUND and its items in storage order, and for the rest the VARIANT's 8 bytes of data. */
#define COBJMACROS
#include <windows.h>
#include <fcntl.h>
#include <io.h>
#include <stdio.h>

#define VARIANTS (VT_ARRAY | VT_VARIANT)
#define ENGLISH 0x409
typedef int (WINAPI *Activate)(VARIANT *server, const char *command, int mode);

static void take(void *into, size_t size)
{
    if (size && fread(into, size, 1, stdin) != 1)
        exit(0);
}

static ULONG take_count(void)
{
    ULONG count;
    take(&count, sizeof count);
    return count;
}

static void give_count(ULONG count)
{
    fwrite(&count, sizeof count, 1, stdout);
}

static ULONG items_in(SAFEARRAY *array)
{
    ULONG count = 1;
    for (int side = 0; side < array->cDims; side++)
        count *= array->rgsabound[side].cElements;
    return count;
}

static void take_value(VARIANT *value)
{
    value->vt = take_count();
    if (value->vt == VT_BSTR) {
        value->bstrVal = SysAllocStringLen(NULL, take_count());
        take(value->bstrVal, SysStringByteLen(value->bstrVal));
    } else if (value->vt == VARIANTS) {
        SAFEARRAYBOUND bounds[2];
        ULONG rank = take_count();
        take(bounds, rank * sizeof *bounds);
        value->parray = SafeArrayCreate(VT_VARIANT, rank, bounds);
        for (ULONG at = 0, count = items_in(value->parray); at < count; at++)
            take_value((VARIANT *)value->parray->pvData + at);
    } else {
        take(&value->llVal, sizeof value->llVal);
    }
}

static void give_value(VARIANT *value)
{
    give_count(value->vt);
    if (value->vt == VT_BSTR) {
        give_count(SysStringLen(value->bstrVal));
        fwrite(value->bstrVal, sizeof(WCHAR), SysStringLen(value->bstrVal), stdout);
    } else if (value->vt == VARIANTS) {
        give_count(value->parray->cDims);
        for (int side = value->parray->cDims; side--;) /* stored last dimension first */
            fwrite(value->parray->rgsabound + side, sizeof(SAFEARRAYBOUND), 1, stdout);
        for (ULONG at = 0, count = items_in(value->parray); at < count; at++)
            give_value((VARIANT *)value->parray->pvData + at);
    } else {
        fwrite(&value->llVal, sizeof value->llVal, 1, stdout);
    }
}

/* A String that VBA passes to a declared function arrives in the ANSI code page. */
static void take_ansi(char *into, int size)
{
    VARIANT text;
    take_value(&text);
    WideCharToMultiByte(CP_ACP, 0, text.bstrVal, -1, into, size, NULL, NULL);
    VariantClear(&text);
}

static HRESULT fail(HRESULT code, BSTR description, VARIANT *result)
{
    result->vt = VT_BSTR;
    result->bstrVal = description;
    return code;
}

/* Late-bound, with arrays by reference, as VBA passes a variable. */
static HRESULT invoke(IDispatch *server, BSTR method, SAFEARRAY *arguments, VARIANT *result)
{
    VARIANT last_first[8];
    DISPPARAMS parameters = {last_first, NULL, items_in(arguments), 0};
    EXCEPINFO raised = {0};
    DISPID member;

    for (UINT at = 0; at < parameters.cArgs; at++) {
        VARIANT *given = (VARIANT *)arguments->pvData + at, *passed = last_first + parameters.cArgs - 1 - at;
        *passed = *given;
        if (given->vt == VARIANTS) {
            passed->vt |= VT_BYREF;
            passed->pparray = &given->parray;
        }
    }
    HRESULT code = IDispatch_GetIDsOfNames(server, &IID_NULL, &method, 1, ENGLISH, &member);
    if (SUCCEEDED(code))
        code = IDispatch_Invoke(server, member, &IID_NULL, ENGLISH, DISPATCH_METHOD | DISPATCH_PROPERTYGET,
                                &parameters, result, &raised, NULL);
    return FAILED(code) ? fail(code, raised.bstrDescription, result) : S_OK;
}

static HRESULT answer(const char *dll, const char *command, BSTR method, SAFEARRAY *arguments, VARIANT *result)
{
    HMODULE library = LoadLibraryA(dll);
    if (!library)
        return fail(E_FAIL, SysAllocString(L"Could not load the DLL"), result);
    VARIANT server = {0};
    if (((Activate)GetProcAddress(library, "XLPyDLLActivateAuto"))(&server, command, 1))
        return fail(E_FAIL, server.bstrVal, result);
    HRESULT code = invoke(server.pdispVal, method, arguments, result);
    VariantClear(&server);
    return code;
}

int main(void)
{
    _setmode(0, _O_BINARY);
    _setmode(1, _O_BINARY);
    /* Excel has no such streams for Python to inherit and print on. */
    for (DWORD stream = STD_ERROR_HANDLE; stream <= STD_INPUT_HANDLE; stream++) {
        SetHandleInformation(GetStdHandle(stream), HANDLE_FLAG_INHERIT, 0);
        SetStdHandle(stream, NULL);
    }
    OleInitialize(NULL);
    for (;;) {
        char dll[2048], command[2048];
        VARIANT method, arguments, result = {0};
        take_ansi(dll, sizeof dll);
        take_ansi(command, sizeof command);
        take_value(&method);
        take_value(&arguments);
        give_count(answer(dll, command, method.bstrVal, arguments.parray, &result));
        give_value(&result);
        fflush(stdout);
        VariantClear(&method);
        VariantClear(&arguments);
        VariantClear(&result);
    }
}
