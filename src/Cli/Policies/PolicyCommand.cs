using System.CommandLine;
using Guardian.Cli.Input;
using Guardian.Protocol.Accounts;
using Guardian.Protocol.Policies;
using Guardian.Protocol.Words;
using Guardian.Starknet;

namespace Guardian.Cli.Policies;

/// <summary><c>guardian policy</c>: says what a policy file means before any account depends on it.</summary>
internal static class PolicyCommand
{
    public static Command Create(Terminal terminal)
    {
        var file = new Argument<string>("FILE") { Description = "The policy file. Up to 64 KiB." };
        var chain = ChainOptions.OptionalChain("Whose tokens the symbols name; by default mainnet's.");
        var (parties, json) = (new PartyFlags(), JsonOutput.CreateOption());
        var check = new Command("check", "Explain a policy file and warn of weak choices. Needs no network.")
        {
            file,
            chain,
            parties.Guardian,
            parties.Quorum,
            parties.RecoveryKey,
            json,
        };
        check.SetAction(parsed =>
        {
            var chainId = parsed.GetValue(chain) ?? ChainIds.Mainnet;
            var policy = PolicyFile.Read(parsed.GetRequiredValue(file), chainId);
            var lines = PolicyWords.Describe(chainId, policy).ToList();
            var warnings = PolicyWords.Warnings(chainId, policy).ToList();
            if (parties.AreGiven(parsed))
            {
                var (guardians, recovery) = (parties.Guardians(parsed), parties.Recovery(parsed));
                if (PartyLimits.RepeatedKeyFault([recovery, .. guardians.Keys]) is { } fault)
                    throw new CommandException(fault);
                lines.Add(
                    $"The quorum is any {guardians.Quorum} of {Wording.Count(guardians.Keys.Count, "guardian")}."
                );
                warnings.AddRange(PolicyWords.Warnings(policy, PublicKey.Zero, recovery, guardians));
            }
            else
            {
                lines.Add(
                    "Any two of the owner key, the recovery key and the quorum can do anything. Add --guardian, "
                        + "--quorum and --recovery-key to check those too."
                );
            }

            terminal.Report(parsed.GetValue(json), PolicyFile.Write(policy), lines);
            foreach (var warning in warnings)
                terminal.Error.WriteLine($"Warning: {warning}");
        });
        return new("policy", "Check a policy file.") { check };
    }
}
