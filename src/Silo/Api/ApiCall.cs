using System.Globalization;
using System.Numerics;
using Guardian.Silo.Http;
using Microsoft.AspNetCore.Http;

namespace Guardian.Silo.Api;

/// <summary>An admitted request, and the arguments in its URL.</summary>
internal sealed class ApiCall(Backend backend, HttpRequest request)
{
    public Backend Backend => backend;

    public CancellationToken Aborted => request.HttpContext.RequestAborted;

    public Address Account => ParseAddress("account", request.RouteValues["account"] as string);

    public Address? QueryAddress(string name) =>
        request.Query[name].ToString() is { Length: > 0 } text ? ParseAddress(name, text) : null;

    public T Query<T>(string name, T otherwise)
        where T : IBinaryInteger<T> =>
        request.Query[name].ToString() is not { Length: > 0 } text ? otherwise
        : T.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var number) ? number
        : throw Refusal.BadRequest($"{name} must be a whole number that is neither negative nor huge.");

    private static Address ParseAddress(string name, string? text) =>
        !Address.TryParse(text, out var address)
            ? throw Refusal.BadRequest($"{name} must be an address: 0x and up to 64 hex digits.")
        : AddressChecksum.Fault(text!) is { } fault ? throw Refusal.BadRequest(fault)
        : address;
}
