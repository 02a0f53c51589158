using System.Runtime.InteropServices;
using System.Security.Cryptography;
using Guardian.Protocol.Network;

namespace Guardian.Silo.Access;

/// <summary>
/// Lets clients call only the wallet grain. A gateway trusts whatever sender a client's message names, so silos
/// identify themselves with a shared secret on each call. That also protects Orleans' own grains, which can stop a
/// silo.
/// </summary>
internal sealed class SiloCallFilter(ClusterSecrets secrets) : IIncomingGrainCallFilter, IOutgoingGrainCallFilter
{
    private const string Header = "seal";

    private static readonly GrainType Wallet = GrainType.Create(Api.WalletGrain.Type);

    private string? secret;

    public async Task Invoke(IOutgoingGrainCallContext context)
    {
        if (context.TargetId.IsClient())
            RequestContext.Remove(Header);
        else
            RequestContext.Set(Header, secret ?? await LoadAsync());
        await context.Invoke();
    }

    public async Task Invoke(IIncomingGrainCallContext context)
    {
        if (!IsOpen(context) && !Matches(RequestContext.Get(Header) as string, secret ?? await LoadAsync()))
            throw new GuardianException(GuardianError.Unauthorized, "Only silos may call this grain.");
        await context.Invoke();
    }

    private static bool Matches(string? shown, string expected) =>
        CryptographicOperations.FixedTimeEquals(
            MemoryMarshal.AsBytes(shown.AsSpan()),
            MemoryMarshal.AsBytes(expected.AsSpan())
        );

    /// <summary>Orleans' interfaces are internal, so they are known by name.</summary>
    private static bool IsOpen(IIncomingGrainCallContext context) =>
        context.Request.GetInterfaceType() switch
        {
            var type when type == typeof(IWalletGrain) => true,

            // A client reads the list of grain types when it connects, and can cancel its own calls.
            { FullName: "Orleans.Runtime.IClusterManifestSystemTarget" } => true,
            { FullName: "Orleans.Runtime.IGrainCallCancellationExtension" } => context.TargetId.Type == Wallet,

            // A timer's tick is a message that is made in place, and passes no outgoing filter.
            { FullName: "Orleans.Runtime.IGrainTimerInvoker" } => true,
            _ => false,
        };

    private async ValueTask<string> LoadAsync() => secret = Convert.ToBase64String(await secrets.GetAsync(Header));
}
