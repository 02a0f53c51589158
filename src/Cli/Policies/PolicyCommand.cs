using System.CommandLine;
using Guardian.Cli.Input;
using Guardian.Cli.Sending;
using Guardian.Protocol.Accounts;
using Guardian.Protocol.Fees;
using Guardian.Protocol.Input;
using Guardian.Protocol.Policies;
using Guardian.Protocol.Words;
using Guardian.Starknet;
using Guardian.Starknet.Rpc;

namespace Guardian.Cli.Policies;

/// <summary><c>guardian policy</c>: says what a policy file means before any account depends on it.</summary>
internal static class PolicyCommand
{
    public static Command Create(Terminal terminal)
    {
        var file = new Argument<string>("FILE") { Description = "The policy file. Up to 64 KiB." };
        var chain = ChainOptions.OptionalChain("Whose tokens the symbols name; by default mainnet's.");
        var (parties, json) = (new PartyFlags(), JsonOutput.CreateOption());
        var rpc = Flags.Text(
            "--rpc",
            "URL",
            $"A Starknet node, for today's gas price. By default {ChainFlags.RpcVariable}, or else none."
        );
        var check = new Command("check", "Explain a policy file and warn of weak choices. Needs no network.")
        {
            file,
            chain,
            rpc,
            parties.Guardian,
            parties.Quorum,
            parties.RecoveryKey,
            json,
        };
        check.SetAction(
            async (parsed, cancellation) =>
            {
                var chainId = parsed.GetValue(chain) ?? ChainIds.Mainnet;
                var policy = PolicyFile.Read(parsed.GetRequiredValue(file), chainId);
                var lines = PolicyWords.Describe(chainId, policy).ToList();
                var warnings = PolicyWords.Warnings(chainId, policy).ToList();
                var url = parsed.GetValue(rpc) ?? terminal.NonBlankVariable(ChainFlags.RpcVariable);
                var fees = new FeeOutlook(
                    policy,
                    url is null ? GasPrice.Typical : await GasPriceAsync(url, warnings, cancellation)
                );
                lines.Add(fees.Describe());
                warnings.AddRange(fees.Warnings());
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
                    terminal.Error.WriteLine($"Warning: {Terminal.Sanitize(warning)}");
            }
        );
        return new("policy", "Check a policy file.") { check };
    }

    // The check works offline, so a Starknet node that fails is only a warning.
    private static async Task<GasPrice> GasPriceAsync(string url, List<string> warnings, CancellationToken cancellation)
    {
        try
        {
            var rpc = new RpcClient(
                RpcUrl.Parse(url, "The Starknet node's URL"),
                new() { Timeout = TimeSpan.FromSeconds(5) }
            );
            await rpc.RequireSupportedVersionAsync(cancellation);
            return await GasPrice.ReadAsync(rpc, await rpc.GetChainIdAsync(cancellation), cancellation);
        }
        catch (Exception error) when (GuardianCommand.IsExpected(error))
        {
            warnings.Add($"Today's gas price is not known. {error.Message}");
            return GasPrice.Typical;
        }
    }
}
