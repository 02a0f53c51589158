using System.CommandLine;
using Guardian.Cli.Input;
using Guardian.Protocol.Input;
using Guardian.Silo.Peers;
using Guardian.Silo.Settings;
using Guardian.Starknet;

namespace Guardian.Cli.Nodes;

/// <summary><c>guardian peer add</c>: puts another operator's node in the settings, once its key is confirmed.</summary>
internal sealed class PeerCommand(Terminal terminal)
{
    private readonly Argument<string> address = new("URL") { Description = "The other node's public URL." };
    private readonly Option<string> config = NodeDatabase.CreateConfigOption();
    private readonly Option<string> key = Flags.Text(
        "--key",
        "KEY",
        "Its key, as its operator told it to you. Otherwise you are asked to confirm it."
    );
    private readonly Option<string> name = Flags.Text(
        "--name",
        "NAME",
        "What your users see. By default the name that it gives."
    );
    private readonly Option<bool> wallet = new("--wallet")
    {
        Description = "It is a wallet's node, which asks for votes and is never asked.",
    };
    private readonly Option<bool> json = JsonOutput.CreateOption();

    public static Command Create(Terminal terminal) =>
        new("peer", "Manage a node's peers.") { new PeerCommand(terminal).Define() };

    private Command Define()
    {
        var add = new Command("add", "Add another operator's node to the settings, by its URL.")
        {
            address,
            key,
            name,
            wallet,
            config,
            json,
        };
        add.SetAction(AddAsync);
        return add;
    }

    private async Task AddAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var path = parsed.GetRequiredValue(config);
        var known = new SettingsReader(path, NodeConfig.Load(path), terminal.Variable).Peers();
        var url = new SettingChecks(path).Url("a peer's URL", parsed.GetRequiredValue(address).Trim());
        var told = parsed.Read(key, Identifiers.Key);

        using var probe = new PeerProbe();
        var said = await probe.IdentifyAsync(url, cancellation)
            ?? new(
                told
                    ?? throw new CommandException(
                        $"{url} does not tell its key, so it may run version 0.1.0. Give it with --key."
                    ),
                url.IdnHost
            );
        if (told is not null && told != said.Key)
            throw new CommandException($"{url} has the key {said.Key}, not {told}. Nothing was added.");
        if (known.Find(peer => peer.Key == said.Key) is { } earlier)
            throw new CommandException($"{said.Key} is a peer already, as '{earlier.Name}'.");

        var shown = Terminal.Sanitize(parsed.GetValue(name) ?? said.Name).Trim();
        if (told is null)
            Confirm(url, shown, said.Key);

        var entry = new NodeConfig.PeerSection(shown, said.Key.ToString());
        entry = parsed.GetValue(wallet)
            ? entry with
            {
                PageUrl = url.AbsoluteUri,
            }
            : entry with
            {
                Url = url.AbsoluteUri,
            };
        PeerList.Add(path, entry);
        terminal.Report(
            parsed.GetValue(json),
            entry,
            $"Added '{shown}' to {path}, with the key {said.Key}.",
            "Its operator must add your node too. Then restart the node, and run 'guardian doctor'."
        );
    }

    private void Confirm(Uri url, string shown, PublicKey said)
    {
        if (terminal.Ask is null)
            throw new CommandException(
                "There is no terminal to confirm the key at. Get it from the node's operator, and give it with --key."
            );
        var dialog = new Dialog(terminal, yes: false);
        dialog.Say($"{url} calls itself '{shown}', and has the key", $"  {said}");
        dialog.Confirm(
            "Is that the key that its operator told you, by some other way than this URL?",
            "Nothing was added."
        );
    }
}
