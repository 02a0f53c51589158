using Guardian.Protocol.Network;
using Orleans.Storage;

namespace Guardian.Silo.Cluster;

/// <summary>
/// Within a silo a grain's exception reaches its caller as it is. Between silos it must be serialized, and Orleans
/// cannot do that for Npgsql's or the Starknet client's: the caller would get the serializer's complaint instead.
/// </summary>
internal static class PortableFailures
{
    public static async Task InvokeAsync(IIncomingGrainCallContext call)
    {
        try
        {
            await call.Invoke();
        }
        catch (Exception error) when (!IsPortable(error))
        {
            throw new IOException(error.Message);
        }
    }

    private static bool IsPortable(Exception? error) =>
        error is null or GuardianException or InconsistentStateException
        || (error.GetType().Namespace?.Split('.')[0] is "System" or "Orleans" && IsPortable(error.InnerException));
}
