using System.CommandLine;
using Guardian.Cli.Ballots;
using Guardian.Cli.Policies;
using Guardian.Cli.Sending;
using Guardian.Protocol.Accounts;
using Guardian.Protocol.Actions;
using Guardian.Protocol.Contract;
using Guardian.Protocol.Input;
using Guardian.Protocol.Policies;

namespace Guardian.Cli.Accounts;

/// <summary>
/// The commands that change keys, guardians, policy or code: at once by two parties, or proposed by the owner.
/// </summary>
internal static class ChangeCommands
{
    public static IEnumerable<Command> Create(Voting voting)
    {
        var key = new Argument<string>("KEY") { Description = "The new owner's public key." };
        yield return voting.Define(
            "set-owner",
            "Set a new owner key at once, which also lifts a freeze. Two parties.",
            [key],
            (run, _) => new MakeChange(new NewOwnerKey(Identifiers.Key(run.Parsed.GetRequiredValue(key).Trim())))
        );

        var propose = new Command(
            "propose",
            "Propose a change that takes effect after the security period. The owner key alone."
        );
        foreach (var kind in Kinds())
        {
            yield return voting.Define(
                kind.Name == "upgrade" ? kind.Name : $"set-{kind.Name}",
                $"Replace {kind.Subject} at once. Two parties.",
                kind.Symbols,
                (run, account) => new MakeChange(kind.Read(run, account))
            );
            propose.Add(
                voting.Define(kind.Name, $"Propose to replace {kind.Subject}.", kind.Symbols, (run, account) =>
                    new Propose(Party.Owner, kind.Read(run, account))
                )
            );
        }

        yield return propose;
    }

    private static Kind[] Kinds()
    {
        var key = new Argument<string>("KEY") { Description = "The new recovery key's public key, or: none" };
        var parties = new PartyFlags();
        var file = new Argument<string>("FILE") { Description = "The policy file." };
        var classHash = new Argument<string?>("CLASS_HASH")
        {
            Description = $"A declared account class: {ClassChoice.Description}",
            Arity = ArgumentArity.ZeroOrOne,
        };
        return
        [
            new("recovery", "the recovery key", [key], (run, _) =>
                new NewRecoveryKey(Identifiers.KeyOrNone(run.Parsed.GetRequiredValue(key).Trim()))
            ),
            new("guardians", "the guardians", [parties.Guardian, parties.Quorum], (run, _) =>
                new NewGuardians(parties.Guardians(run.Parsed))
            ),
            new("policy", "the policy", [file], (run, account) =>
                NewPolicy.For(account, PolicyFile.Read(run.Parsed.GetRequiredValue(file), run.ChainId))
            ),
            new("upgrade", "the account's code", [classHash], (run, _) =>
                new NewCode(
                    ClassChoice.Named(run, classHash.Name, run.Parsed.GetValue(classHash)) ?? AccountClass.Second.Hash
                )
            ),
        ];
    }

    private sealed record Kind(
        string Name,
        string Subject,
        Symbol[] Symbols,
        Func<ChainRun, AccountState, Change> Read
    );
}
