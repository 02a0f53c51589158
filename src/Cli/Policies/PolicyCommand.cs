using System.CommandLine;
using Guardian.Cli.Input;
using Guardian.Cli.Sending;
using Guardian.Protocol.Accounts;
using Guardian.Protocol.Fees;
using Guardian.Protocol.Input;
using Guardian.Protocol.Policies;
using Guardian.Protocol.Words;
using Guardian.Starknet;
using Guardian.Starknet.Abi;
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
            $"A Starknet node, for the gas price and listed contracts' ABIs. By default {ChainFlags.RpcVariable}, or else none."
        );
        var abis = Flags.Repeatable(
            "--abi",
            "ADDRESS=FILE",
            "A listed contract's ABI or class, to check its offsets against."
        );
        var check = new Command("check", "Explain a policy file and warn of weak choices. Needs no network.")
        {
            file,
            chain,
            rpc,
            abis,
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
                var given = ReadAbis(abis.Name, parsed.GetValue(abis) ?? [], policy);
                var (price, node) = url is null
                    ? (GasPrice.Typical, null)
                    : await ConnectAsync(url, chainId, warnings, cancellation);
                var checkable = policy with
                {
                    Calls = policy.Calls?.Where(call => node is not null || given.ContainsKey(call.Contract)).ToList(),
                };
                warnings.AddRange(
                    await ListedCallReview.CheckOffsetsAsync(checkable, async contract =>
                        given.GetValueOrDefault(contract)
                        ?? await ListedCallReview.FindAbiAsync(node!, contract, cancellation)
                    )
                );
                var fees = new FeeOutlook(policy, price);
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
        return new("policy", "Write or check a policy file.") { new NewPolicyCommand(terminal).Create(), check };
    }

    private static Dictionary<Address, ContractAbi> ReadAbis(string flag, string[] texts, Policy policy)
    {
        Dictionary<Address, ContractAbi> abis = [];
        foreach (var text in texts)
        {
            if (text.Split('=', 2, StringSplitOptions.TrimEntries) is not [var address, var path])
                throw new CommandException($"{flag}: Write ADDRESS=FILE.");
            var contract = Flags.Read(flag, address, Identifiers.Address);
            abis[contract] =
                policy.Calls?.Any(call => call.Contract == contract) == true
                    ? UserFile.Parse(path, ContractAbi.Parse)
                    : throw new CommandException($"{flag}: The policy lists no call of {contract}.");
        }

        return abis;
    }

    // The check works offline, so a Starknet node that fails is only a warning.
    private static async Task<(GasPrice Price, RpcClient? OnChain)> ConnectAsync(
        string url,
        Felt chainId,
        List<string> warnings,
        CancellationToken cancellation
    )
    {
        try
        {
            var rpc = new RpcClient(
                RpcUrl.Parse(url, "The Starknet node's URL"),
                new() { Timeout = TimeSpan.FromSeconds(5) }
            );
            await rpc.RequireSupportedVersionAsync(cancellation);
            var actual = await rpc.GetChainIdAsync(cancellation);
            return (await GasPrice.ReadAsync(rpc, actual, cancellation), actual == chainId ? rpc : null);
        }
        catch (Exception error) when (GuardianCommand.IsExpected(error))
        {
            warnings.Add($"Today's gas price is not known. {error.Message}");
            return (GasPrice.Typical, null);
        }
    }
}
