using System.CommandLine;
using Guardian.Cli.Input;
using Guardian.Cli.Nodes;
using Guardian.Protocol.Input;
using Guardian.Protocol.Words;
using Guardian.Silo.Access;

namespace Guardian.Cli.Access;

/// <summary><c>guardian tenant</c> and <c>guardian operator</c>: the keys to a node. They work while it runs.</summary>
internal sealed class AccessCommands(Terminal terminal, Role role)
{
    private const int MaxRate = 100_000;

    private readonly Option<string> config = NodeDatabase.CreateConfigOption();
    private readonly Option<bool> json = JsonOutput.CreateOption();

    private string Noun => role == Role.Tenant ? "tenant" : "operator";

    public Command Create() =>
        new(
            Noun,
            role == Role.Tenant ? "Give wallet backends their API keys." : "Give people their keys to the console."
        )
        {
            Add(),
            List(),
            Revoke(),
        };

    private Command Add()
    {
        var name = new Argument<string>("NAME") { Description = "Up to 40 letters, digits, dots and dashes." };
        var rate = Flags.Text(
            "--rate",
            "N",
            $"Calls a second at each silo, up to {MaxRate}. For a new tenant, {AccessKeys.DefaultCallsASecond}."
        );
        var command = new Command("add", "Print a new key. Earlier ones stay good until revoked.") { name };
        WithKeys(command, create: true, async (keys, parsed) =>
        {
            var holder = parsed.GetRequiredValue(name).Trim().ToLowerInvariant();
            var calls = role == Role.Tenant ? parsed.Read(rate, text => Quantities.Whole(text, 1, MaxRate)) : null;
            var (id, key) = await keys.AddAsync(role, holder, calls);
            terminal.Report(
                parsed.GetValue(json),
                new
                {
                    Name = holder,
                    Id = id,
                    Key = key,
                },
                key
            );
            if (!parsed.GetValue(json))
                terminal.Error.WriteLine($"That is key {id} of {holder}. Only its hash is kept, so store it now.");
        });
        if (role == Role.Tenant)
            command.Add(rate);
        return command;
    }

    private Command List() => WithKeys(new("list", "List the keys' ids."), create: false, async (keys, parsed) =>
        {
            var all = await keys.ListAsync(role);
            terminal.Report(
                parsed.GetValue(json),
                all,
                all.Select(key =>
                    $"{key.Id}  {key.Holder}  made {Wording.Of(key.CreatedAt)}"
                    + (key.CallsASecond is { } rate ? $", {rate} calls a second" : "")
                    + (key.RevokedAt is { } revoked ? $", revoked {Wording.Of(revoked)}" : "")
                )
            );
        });

    private Command Revoke()
    {
        var id = new Argument<string>("ID") { Description = "The key's id, as 'list' shows it." };
        var command = new Command("revoke", "Revoke a key, at once and on every silo.") { id };
        return WithKeys(command, create: false, async (keys, parsed) =>
        {
            // What was given may be a whole key, so the error does not repeat it.
            var given = parsed.GetRequiredValue(id).Trim().ToLowerInvariant();
            if (!await keys.RevokeAsync(role, given))
                throw new CommandException($"No {Noun} has a key with that id. 'guardian {Noun} list' shows them.");
            terminal.Report(parsed.GetValue(json), new { Id = given, Revoked = true }, $"Key {given} is revoked.");
        });
    }

    private Command WithKeys(Command command, bool create, Func<AccessKeys, ParseResult, Task> run)
    {
        command.Add(config);
        command.Add(json);
        command.SetAction(
            async (parsed, cancellation) =>
            {
                var path = parsed.GetRequiredValue(config);
                using var database = await NodeDatabase.OpenAsync(path, terminal, create, cancellation);
                await run(new(database, TimeProvider.System), parsed);
            }
        );
        return command;
    }
}
