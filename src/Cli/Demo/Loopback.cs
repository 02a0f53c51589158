using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;

namespace Guardian.Cli.Demo;

internal static class Loopback
{
    private static readonly ConcurrentDictionary<int, bool> Given = [];

    /// <summary>Holds a port without listening on it, so that connections to it are refused.</summary>
    public static Socket Reserve()
    {
        var socket = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        socket.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        return socket;
    }

    /// <summary>For a server that cannot choose its own, as Orleans cannot.</summary>
    public static int FreePort()
    {
        // The system may offer a port again before the server that it was meant for has bound it.
        while (true)
        {
            using var socket = Reserve();
            var port = ((IPEndPoint)socket.LocalEndPoint!).Port;
            if (Given.TryAdd(port, true))
                return port;
        }
    }
}
