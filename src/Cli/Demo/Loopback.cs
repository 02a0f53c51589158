using System.Net;
using System.Net.Sockets;

namespace Guardian.Cli.Demo;

internal static class Loopback
{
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
        using var socket = Reserve();
        return ((IPEndPoint)socket.LocalEndPoint!).Port;
    }
}
