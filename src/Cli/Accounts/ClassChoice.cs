using System.CommandLine;
using Guardian.Cli.Input;
using Guardian.Cli.Sending;
using Guardian.Protocol.Contract;
using Guardian.Protocol.Input;
using Guardian.Protocol.Tokens;
using Guardian.Starknet;

namespace Guardian.Cli.Accounts;

/// <summary>Which account class a command means: one that this version ships, or an operator's own build.</summary>
internal static class ClassChoice
{
    public const string Variable = "GUARDIAN_ACCOUNT_CLASS";

    public const string Description =
        $"first, second, or the hash of your own build. By default {Variable}, or else second.";

    public static Option<string> CreateOption() => Flags.Text("--class", "CLASS", $"The account class: {Description}");

    /// <summary>Null when neither the command line nor the environment names one.</summary>
    public static Felt? Named(ChainRun run, string name, string? given) =>
        given is not null ? Flags.Read(name, given, Parse)
        : run.Terminal.NonBlankVariable(Variable) is { } set ? Flags.Read(Variable, set, Parse)
        : null;

    /// <summary>
    /// The second class, unless the first can hold the policy and either its address has been funded or deployed, or the chain has no other.
    /// </summary>
    public static async Task<Felt> ForAsync(ChainRun run, NewAccount account)
    {
        var (first, second) = (AccountClass.First.Hash, AccountClass.Second.Hash);
        if (account.Policy.IsExtended)
            return second;
        var address = (account with { Class = first }).Address;
        return
            await run.ClassAtAsync(address) is not null
            || !(
                await new Erc20(run.Rpc, Token.Strk.Address).GetBalanceAsync(address, cancellation: run.Cancellation)
            ).IsZero
            || (!await run.IsDeclaredAsync(second) && await run.IsDeclaredAsync(first))
            ? first
            : second;
    }

    private static Felt Parse(string text) =>
        text.Trim().ToUpperInvariant() switch
        {
            "FIRST" => AccountClass.First.Hash,
            "SECOND" => AccountClass.Second.Hash,
            _ => Identifiers.Hash(text.Trim()),
        };
}
