using Guardian.Protocol.Policies;
using Guardian.Protocol.Tokens;
using Guardian.Protocol.Words;

namespace Guardian.Protocol.Backtests;

/// <summary>A replay's findings, with the account, policy and blocks that they are about.</summary>
/// <param name="GivenBalances">The balances that the user gave.</param>
internal sealed record Backtest(
    Felt ChainId,
    Address Account,
    Policy Policy,
    IReadOnlyList<BlockTrace> Blocks,
    IReadOnlyDictionary<Address, Amount> GivenBalances
)
{
    public IReadOnlyList<Finding> Findings { get; } = Replay.Run(Policy, Blocks, GivenBalances);

    public ulong First => Blocks[0].Header.Number;

    public ulong Last => Blocks[^1].Header.Number;

    public int Asked => Transactions(finding => finding.Asked is not null);

    public int Stopped => Transactions(finding => finding.Stopped is not null);

    public int Moved => Transactions(_ => true);

    /// <summary>The findings of each guarded token that moved.</summary>
    public IEnumerable<IGrouping<Address, Finding>> Guarded =>
        Findings.Where(finding => finding.Cap is not null).GroupBy(finding => finding.Token);

    public string Summary =>
        $"Of {Wording.Count(Moved, "transaction")}, this policy would have stopped {Stopped} and asked about {Asked}.";

    /// <summary>Replays recorded results of starknet_getBlockWithReceipts.</summary>
    /// <param name="balances">Those before the first block.</param>
    /// <exception cref="MissingBalanceException">
    /// A token that moves has a share for its cap, and no balance.
    /// </exception>
    public static Backtest OfFiles(
        Felt chainId,
        Address account,
        Policy policy,
        IEnumerable<string> paths,
        IReadOnlyDictionary<Address, Amount> balances
    )
    {
        var blocks = History.Read(paths, account);
        var moved = blocks.SelectMany(block => block.MovedTokens).ToHashSet();
        var unknown = policy.Caps.FirstOrDefault(cap =>
            cap.Share != 0 && moved.Contains(cap.Token) && !balances.ContainsKey(cap.Token)
        );
        return unknown is null
            ? new(chainId, account, policy, blocks, balances)
            : throw new MissingBalanceException(unknown.Token, "blocks hold no balances");
    }

    /// <summary>What the replay cannot know.</summary>
    public IEnumerable<string> Caveats()
    {
        if (Last - First + 1 - (ulong)Blocks.Count is > 0 and var missing)
            yield return $"Blocks missing between the first and the last: {missing}. What moved in them is not seen.";
        foreach (var token in Guarded.Select(findings => findings.Key))
        {
            if (!GivenBalances.ContainsKey(token) && !Blocks.Any(block => block.Balances.ContainsKey(token)))
                yield return $"With no balance of {Token.Name(ChainId, token)}, a slow drain of it is not looked for.";
        }

        yield return "Spends and allowances from before the first block are unknown, so the window starts empty.";
        yield return "Every question is taken as answered \"it was me\" at once, with no grant. What is stopped is "
            + "not tried again, and later balances are still the real ones.";
        yield return "A wallet that estimates first never sends what is over the cap, and then nobody is asked.";
        yield return "Events do not say who spent. The account's own calls are told from pulls by their calldata, and "
            + "a pull is matched to the likeliest allowance.";
        yield return "The fee budget is charged the fees paid in STRK. The contract charges the maximum fee, often "
            + "twice that, and so stops sooner.";
        yield return Policy.Calls is null
            ? "NFTs, permits, other refused calls, and funds that leave with no Transfer event are not seen."
            : "Permits, lasting allowances, and funds that leave with no Transfer event are not seen. Nor are calls in "
                + "a transaction that moved none of the account's tokens and that another account paid for.";
    }

    /// <summary>An amount for a table or an axis, where four decimals are enough.</summary>
    public string Brief(Address token, Amount amount) => Token.Brief(ChainId, token, amount);

    public string NameOf(Address token) => Token.Find(ChainId, token)?.Symbol ?? Wording.Short(token);

    private int Transactions(Func<Finding, bool> counts) =>
        Findings.Where(counts).Select(finding => finding.Transaction).Distinct().Count();
}
