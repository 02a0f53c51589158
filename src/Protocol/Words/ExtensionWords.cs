using System.Collections.Frozen;
using System.Numerics;
using Guardian.Protocol.Accounts;
using Guardian.Protocol.Policies;
using Guardian.Protocol.Tokens;
using Guardian.Starknet.Hashing;

namespace Guardian.Protocol.Words;

/// <summary>A policy's listed calls, trusted recipients and total, in sentences.</summary>
internal static class ExtensionWords
{
    // The chain keeps only a name's hash. A name that came with the policy could lie, so these are matched by hash.
    private static readonly FrozenDictionary<Felt, string> EntryPoints =
        "approve borrow burn claim initiate_withdraw repay switch_delegation_pool transfer transfer_from unstake"
            .Split(' ')
            .Union(Preset.All.SelectMany(preset => preset.EntryPoints))
            .ToFrozenDictionary(name => Keccak.Selector(name));

    /// <summary>Null when its name is not known.</summary>
    public static string? EntryPoint(Felt selector) => EntryPoints.GetValueOrDefault(selector);

    /// <summary>"redeem of 0x…", or with the selector when its name is not known.</summary>
    public static string Name(Address contract, Felt selector) =>
        $"{EntryPoint(selector) ?? $"entry point {selector}"} of {contract}";

    public static IEnumerable<string> Describe(Felt chainId, Policy policy)
    {
        if (policy.Total is { } total)
        {
            yield return $"In any {Wording.Of(policy.Window)}, all that it moves can count as at most "
                + $"{Number(total.Amount.ToBigInteger(), TotalCap.Decimals)} in total, where "
                + $"{string.Join(", and ", total.Weights.Select(weight => Describe(chainId, weight)))}.";
        }

        foreach (var recipient in policy.Trusted ?? [])
            yield return $"It can send {Names(chainId, recipient.Tokens)} to {recipient.Address} with no cap.";
        if (policy.Calls is not { } calls)
            yield break;
        yield return calls.Count == 0
            ? "It can call no other contract."
            : "It can make only the calls below to other contracts, and an allowance ends with its transaction.";
        foreach (var call in calls)
            yield return Describe(chainId, call);
    }

    public static string Describe(TotalHeadroom total) =>
        $"Total: {Number(total.Spent.ToBigInteger(), TotalCap.Decimals)} spent of {Number(total.Cap.ToBigInteger(), TotalCap.Decimals)}.";

    public static IEnumerable<string> Warnings(Felt chainId, Policy policy)
    {
        if (policy.Calls is null)
        {
            yield return "The policy lists no calls, so a thief can take what you hold in vaults, staking pools and "
                + "other protocols, and gather allowances from one window to the next.";
        }

        foreach (var call in policy.Calls?.Where(call => call.PinsNothing && !Preset.Vouches(chainId, call)) ?? [])
        {
            yield return $"The entry for {Name(call.Contract, call.Selector)} pins nothing. If an argument says who is "
                + "paid, a thief can name anyone: give its offset in self_at.";
        }

        var capped = policy.Calls?.Select(call => call.Contract).Where(contract => policy.CapOf(contract) is not null);
        foreach (var token in capped?.Distinct() ?? [])
        {
            yield return $"A call of {Token.Name(chainId, token)} is listed, and it has a cap. If it is a vault's "
                + "shares, a thief can take that cap as well as the cap of the vault's asset.";
        }
    }

    private static string Describe(Felt chainId, ListedCall call)
    {
        var conditions = call
            .SelfAt.Select(offset => $"felt {offset} is the account")
            .Concat(call.Pins.Select(pin => $"felt {pin.Offset} is {pin.Value}"));
        return $"It can call {Name(call.Contract, call.Selector)}"
            + (Preset.NameOf(chainId, call.Contract) is { } known ? $" ({known})" : "")
            + (call.PinsNothing ? ", with any arguments." : $", if in the calldata {string.Join(" and ", conditions)}.")
            + (call.Takes.Count == 0 ? "" : $" What that takes of {Names(chainId, call.Takes)} counts.");
    }

    private static string Describe(Felt chainId, TokenWeight weight)
    {
        const int PerUnit = 18 + TotalCap.Decimals;
        var value = weight.Value.ToBigInteger();
        return Token.Find(chainId, weight.Token) is { } token
            ? $"1 {token.Symbol} counts as {Number(value, PerUnit - token.Decimals)}"
            : $"10^18 units of token {weight.Token} count as {Number(value, TotalCap.Decimals)}";
    }

    private static string Names(Felt chainId, IEnumerable<Address> tokens) =>
        string.Join(" and ", tokens.Select(token => Token.Name(chainId, token)));

    private static string Number(BigInteger value, int decimals) =>
        new Token(default, "", decimals).Format(Amount.FromBigInteger(value)).TrimEnd();
}
