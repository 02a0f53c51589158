using System.CommandLine;
using Guardian.Cli.Input;
using Guardian.Protocol.Accounts;
using Guardian.Protocol.Input;
using Guardian.Protocol.Keys;
using Guardian.Starknet;

namespace Guardian.Cli.Policies;

/// <summary>The options that name an account's guardians and recovery key.</summary>
internal sealed class PartyFlags
{
    private const int MaxGuardians = PartyLimits.MaxGuardians;

    public Option<string[]> Guardian { get; } =
        Flags.Repeatable("--guardian", "KEY", $"A guardian's public key. Repeat it for each, up to {MaxGuardians}.");

    public Option<string> Quorum { get; } =
        Flags.Text("--quorum", "N", "How many guardians act together. By default more than half.");

    public Option<string> RecoveryKey { get; } =
        Flags.Text("--recovery-key", "KEY", "The public key of your cold key. By default none.");

    public bool AreGiven(ParseResult parsed) =>
        new Option[] { Guardian, Quorum, RecoveryKey }.Any(option => parsed.GetResult(option) is { Implicit: false });

    public PublicKey Recovery(ParseResult parsed) => parsed.Read(RecoveryKey, Identifiers.KeyOrNone) ?? PublicKey.Zero;

    public GuardianSet Guardians(ParseResult parsed)
    {
        var keys = (parsed.GetValue(Guardian) ?? [])
            .Select(text => Flags.Read(Guardian.Name, text, KeyKinds.Known.Parse))
            .ToList();
        if (keys.Count is 0 or > MaxGuardians)
            throw new CommandException($"Give --guardian once for each guardian: from 1 to {MaxGuardians} times.");
        var guardians = GuardianSet.Of(
            parsed.Read(Quorum, text => Quantities.Whole(text, 1, keys.Count)) ?? keys.Count / 2 + 1,
            keys
        );
        return PartyLimits.GuardiansFault(guardians) is { } fault ? throw new CommandException(fault) : guardians;
    }
}
