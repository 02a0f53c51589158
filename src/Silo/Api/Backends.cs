using Guardian.Grains;
using Guardian.Grains.Guardians;
using Guardian.Protocol.Network;
using Guardian.Silo.Access;
using Guardian.Silo.Http;
using Guardian.Starknet.Rpc;
using Microsoft.Extensions.Logging;

namespace Guardian.Silo.Api;

/// <summary>
/// Runs a backend's call as its tenant. An internal error is logged, and the backend gets no details.
/// </summary>
internal sealed partial class Backends(
    TenantAuthenticator authenticator,
    IGrainFactory grains,
    FeedStore feeds,
    IGuardianDirectory guardianDirectory,
    RpcClient rpc,
    ILogger<Backends> logger
)
{
    public async Task<T> RunAsync<T>(string? key, Func<Backend, Task<T>> call, CancellationToken cancellation)
    {
        try
        {
            return await call(new(await authenticator.AdmitAsync(key), grains, feeds, guardianDirectory, rpc));
        }
        catch (GuardianException refusal)
        {
            // Orleans would send the first one's stack trace to the client.
            throw new GuardianException(refusal.Error, refusal.Message);
        }
        catch (Exception error) when (Refusal.For(error) is null && !cancellation.IsCancellationRequested)
        {
            LogFailed(error.IfUnexpected(), error.GetType().Name, error.Message);
            throw new GuardianException(GuardianError.Unavailable, "The cluster could not finish the call. Try again.");
        }
    }

    [LoggerMessage(LogLevel.Warning, "A backend's call failed with {Error}: {Cause}")]
    private partial void LogFailed(Exception? unexpected, string error, string cause);
}
