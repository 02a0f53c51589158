using System.Net.Http.Json;
using Guardian.Grains.Guardians;
using Guardian.Protocol;
using Guardian.Silo.Peers;

namespace Guardian.Node.Tests.Fixtures;

/// <summary>Speaks to a guardian with an operator's key, and none of that operator's checks.</summary>
internal static class Peers
{
    public static HttpClient Http { get; } = new();

    public static RemoteGuardian Reach(PrivateKey from, Operator guardian) =>
        new(
            Http,
            new(guardian.Name, guardian.Key.PublicKey, guardian.Url, null),
            new KeySigner(from),
            TimeProvider.System
        );

    public static Task<GuardianReply> AskAsync(Operator from, Operator guardian, SignedBallot request) =>
        Reach(from.Key, guardian).AskAsync(request, CancellationToken.None);

    public static Task<HttpResponseMessage> PostAsync<T>(Uri url, T body) =>
        Http.PostAsJsonAsync(url, body, ProtocolJson.Options);
}
