using System.CommandLine;
using Guardian.Cli.Input;
using Guardian.Protocol.Input;
using Guardian.Silo.Channels.Email;
using Guardian.Silo.Settings;

namespace Guardian.Cli.Nodes;

/// <summary>What <c>init</c> needs to know, from flags or else from questions.</summary>
internal sealed class InitFlags
{
    private readonly Option<string[]> rpc = Flags.Repeatable(
        "--rpc",
        "URL",
        "Your own Starknet node; repeat it for spares. Without it, the node reads STARKNET_RPC."
    );
    private readonly Option<string> relayer = Flags.Text(
            "--relayer",
            "ADDRESS",
            "A funded account that pays the node's fees."
        ),
        relayerKeystore = Flags.Text("--relayer-keystore", "FILE", "That account's key."),
        publicUrl = Flags.Text("--public-url", "URL", "Where users and peers reach the node."),
        name = Flags.Text("--name", "NAME", "What users and peers see as the node's name."),
        mailHost = Flags.Text("--mail-host", "HOST", "The mail server through which users are warned."),
        mailPort = Flags.Text("--mail-port", "N", "Its port. By default 587."),
        mailFrom = Flags.Text("--mail-from", "ADDRESS", "The address that mail comes from."),
        mailUser = Flags.Text("--mail-user", "USER", "The user to log in as, with GUARDIAN_SMTP_PASSWORD."),
        listen = Flags.Text("--listen", "ADDRESS:PORT", "Where HTTP is served. By default 127.0.0.1:8640."),
        siloPort = Flags.Text("--silo-port", "N", "Orleans' port for silos. By default 11111."),
        gatewayPort = Flags.Text("--gateway-port", "N", "Orleans' port for backends. By default 30000.");

    private readonly Terminal terminal;

    public InitFlags(Terminal terminal)
    {
        this.terminal = terminal;
        relayer.Required = relayerKeystore.Required = terminal.Ask is null;
    }

    public Option[] All =>
        [
            rpc,
            relayer,
            relayerKeystore,
            publicUrl,
            name,
            mailHost,
            mailPort,
            mailFrom,
            mailUser,
            listen,
            siloPort,
            gatewayPort,
        ];

    public NodeConfig Read(ParseResult parsed, string keystore)
    {
        // A command line that names its payer is complete, and may be a script's.
        var asks = parsed.GetValue(relayer) is null || parsed.GetValue(relayerKeystore) is null;
        string? Ask(string question) =>
            asks && terminal.Ask?.Invoke($"{question}: ")?.Trim() is { Length: > 0 } reply ? reply : null;
        string? Value(Option<string> flag, string question) => parsed.GetValue(flag)?.Trim() ?? Ask(question);
        string Needed(Option<string> flag, string question) =>
            Value(flag, question) ?? throw new CommandException($"{flag.Name} is needed.");

        string[]? urls =
            parsed.GetValue(rpc) is [_, ..] given ? [.. given.Select(url => url.Trim())]
            : Ask("Your Starknet node's URL (Enter to read STARKNET_RPC, the place for one with an API key)")
                is { } typed
                ? [typed]
            : null;
        var payer = Flags.Read(
            relayer.Name,
            Needed(relayer, "The address of a funded account that pays the node's fees"),
            Identifiers.Address
        );
        var payerKeystore = Needed(relayerKeystore, "That account's keystore file");
        if (!File.Exists(payerKeystore))
            throw new CommandException($"{payerKeystore} does not exist.");

        var config = new NodeConfig(keystore, [new(payer.ToString(), Path.GetFullPath(payerKeystore))])
        {
            Rpc = urls,
            PublicUrl = Value(publicUrl, "The URL at which users and peers reach the node (Enter for localhost)"),
            Name = Value(name, "The name that they see (Enter for that URL's host)"),
            SiloPort = parsed.Read(siloPort, Port),
            GatewayPort = parsed.Read(gatewayPort, Port),
        };
        config = config with { Listen = parsed.GetValue(listen)?.Trim() ?? config.Listen };
        if (Value(mailHost, "Your mail server's host (Enter for none)") is not { } host)
        {
            return
                new[] { mailPort, mailFrom, mailUser }.FirstOrDefault(flag => parsed.GetValue(flag) is not null)
                    is { } stray
                ? throw new CommandException($"{stray.Name} needs {mailHost.Name}.")
                : config;
        }

        var mail = new EmailSection(host, Needed(mailFrom, "The address that mail comes from"));
        if (Value(mailPort, $"The mail server's port (Enter for {mail.Port})") is { } port)
            mail = mail with { Port = Flags.Read(mailPort.Name, port, Port) };
        return config with
        {
            Channels = [mail with { User = Value(mailUser, "The user to log in as (Enter for none)") }],
        };
    }

    private static int Port(string text) => Quantities.Whole(text, 1, ushort.MaxValue);
}
