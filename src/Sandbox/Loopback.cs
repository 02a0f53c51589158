using System.Net;
using System.Net.Sockets;

namespace Guardian.Sandbox;

/// <summary>Ports for the servers that run beside a sandbox.</summary>
internal static class Loopback
{
    // Below those that the system hands out, which it could give to another before the server has bound it.
    private const int First = 12_000,
        Count = 18_000;

    private static int last = Random.Shared.Next(Count);

    /// <summary>Holds a port without listening on it, so that connections to it are refused.</summary>
    public static Socket Reserve() => Bind(0);

    /// <summary>For a server that cannot choose its own, as Orleans cannot.</summary>
    public static int FreePort()
    {
        for (var tried = 1; ; tried++)
        {
            var port = First + Interlocked.Increment(ref last) % Count;
            try
            {
                Bind(port).Dispose();
                return port;
            }
            catch (SocketException) when (tried < Count)
            {
                // The port is in use, so the next is tried.
            }
        }
    }

    private static Socket Bind(int port)
    {
        var socket = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        try
        {
            socket.Bind(new IPEndPoint(IPAddress.Loopback, port));
            return socket;
        }
        catch
        {
            socket.Dispose();
            throw;
        }
    }
}
