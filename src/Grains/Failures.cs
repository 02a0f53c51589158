using System.Data.Common;
using System.Net.Sockets;
using System.Net.WebSockets;
using Guardian.Grains.Relaying;
using Guardian.Protocol.Network;
using Guardian.Starknet.Rpc;
using Microsoft.Extensions.Logging;

namespace Guardian.Grains;

/// <summary>
/// Tells failures of other systems, which take one line of the log, from bugs, which are logged with their stack trace.
/// </summary>
internal static partial class Failures
{
    /// <summary>True for a refusal, and for a failure of the Starknet node, the database, a peer or the network.</summary>
    public static bool IsExpected(this Exception error) =>
        error
            is RpcException
                or GuardianException
                or RelayException
                or DbException
                or OrleansException
                or IOException
                or SocketException
                or HttpRequestException
                or WebSocketException
                or TimeoutException
                or OperationCanceledException;

    /// <summary>For a log method's exception parameter.</summary>
    public static Exception? IfUnexpected(this Exception error) => error.IsExpected() ? null : error;

    /// <summary>For a handler that reports the failure somewhere other than the log.</summary>
    /// <param name="doing">Completes "Unexpected error while".</param>
    public static void LogIfUnexpected(this ILogger logger, Exception error, string doing)
    {
        if (!error.IsExpected())
            LogUnexpected(logger, error, doing);
    }

    [LoggerMessage(LogLevel.Error, "Unexpected error while {Doing}")]
    private static partial void LogUnexpected(ILogger logger, Exception error, string doing);
}
