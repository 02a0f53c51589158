using Guardian.Grains.Following;
using Guardian.Protocol.Contract;
using Guardian.Protocol.Tokens;
using Guardian.Starknet;
using Guardian.Starknet.Chain;
using Guardian.Starknet.Hashing;

namespace Guardian.Cli.Backtests;

/// <summary>What the replay keeps of one block.</summary>
internal sealed record BlockTrace(BlockHeader Header, IReadOnlyList<Step> Steps)
{
    private static readonly ulong LastSecond = (ulong)DateTimeOffset.MaxValue.AddYears(-1).ToUnixTimeSeconds();

    /// <summary>Balances before the block, where the node was asked.</summary>
    public Dictionary<Address, Amount> Balances { get; } = [];

    public DateTimeOffset Time => DateTimeOffset.FromUnixTimeSeconds((long)Header.Timestamp);

    public static BlockTrace Of(Block block, Address account)
    {
        if (block.Header.Timestamp is 0 || block.Header.Timestamp > LastSecond)
            throw new FormatException($"Block {block.Header.Number} has a timestamp that is no date.");
        var parts = (
            Activity.Of(block, address => address == account).GetValueOrDefault(account)?.Transactions ?? []
        ).ToLookup(part => part.Hash);
        List<Step> steps = [];
        foreach (var (transaction, receipt) in block.Transactions)
        {
            var part = parts[receipt.TransactionHash].FirstOrDefault();
            TokenEvent[] inflows =
            [
                .. receipt
                    .Events.Select(TokenEvent.Read)
                    .OfType<TokenEvent>()
                    .Where(token => !token.IsApproval && token.To == account && token.From != account),
            ];
            if (part is not null || inflows.Length > 0)
                steps.Add(Step.Of(transaction, account, part ?? new(receipt.TransactionHash), inflows));
        }

        return new(block.Header, steps);
    }
}

/// <summary>What one transaction did to the account's tokens.</summary>
/// <param name="IsOwn">Whether the account made calls in it, as its sender or by an outside execution.</param>
/// <param name="IsSignedByTwo">Whether two parties of a Guardian account ran it, which no cap counts.</param>
internal sealed record Step(
    Felt Transaction,
    bool IsOwn,
    bool IsSignedByTwo,
    IReadOnlyList<Movement> Movements,
    IReadOnlyList<TokenEvent> Fees,
    IReadOnlyList<TokenEvent> Inflows
)
{
    private static readonly Felt[] Transfers = Selectors("transfer", "transfer_from", "transferFrom");
    private static readonly Felt[] Increases = Selectors("increase_allowance", "increaseAllowance");
    private static readonly Felt[] Approvals = Selectors("approve");
    private static readonly Felt[] Outside = Selectors("execute_from_outside", "execute_from_outside_v2");

    public Amount StrkFee => Fees.Where(fee => fee.Token == Token.Strk.Address).Select(fee => fee.Amount).Total();

    /// <summary>
    /// Events do not say who called the token, so the calldata is searched. Every account's multicall puts a selector
    /// right after its contract, and keeps a call's arguments together.
    /// </summary>
    public static Step Of(ChainTransaction transaction, Address account, AccountTransaction part, TokenEvent[] inflows)
    {
        Felt[] calldata = [.. transaction.Calldata];
        var isOwn = transaction.Sender == account || Calls(account, Outside);
        var signedByTwo =
            part.Events.Any(happened => happened is AccountEvent.Authorized)
            && !part.Events.Any(happened => happened is AccountEvent.Spent);
        return new(part.Hash, isOwn, signedByTwo, [.. part.Tokens.Select(Classify)], part.Fees, inflows);

        Movement Classify(TokenEvent token) =>
            new(
                token,
                token.IsApproval switch
                {
                    false when isOwn && Calls(token.Token, Transfers) && HasArguments(token) => MovementKind.Transfer,
                    false => MovementKind.Pull,
                    true when isOwn && Calls(token.Token, Approvals) && HasArguments(token) => MovementKind.Approval,
                    true when isOwn && Calls(token.Token, Increases) => MovementKind.Increase,
                    true => MovementKind.AllowanceReport,
                }
            );

        bool HasArguments(TokenEvent token) => Holds(token.To, token.Amount.Low, token.Amount.High);
        bool Calls(Address contract, Felt[] selectors) => selectors.Any(selector => Holds(contract, selector));
        bool Holds(params ReadOnlySpan<Felt> run) => calldata.AsSpan().IndexOf(run) >= 0;
    }

    private static Felt[] Selectors(params string[] names) => [.. names.Select(name => Keccak.Selector(name))];
}

internal enum MovementKind
{
    /// <summary>The account called the token to send it.</summary>
    Transfer,

    /// <summary>Another contract took it.</summary>
    Pull,

    Approval,

    /// <summary>Its event has the new allowance, and not what was added.</summary>
    Increase,

    /// <summary>An Approval that the account did not call for. Older tokens emit one at each pull.</summary>
    AllowanceReport,
}

internal sealed record Movement(TokenEvent Event, MovementKind Kind);

internal static class Sums
{
    /// <summary>An unlimited approval is the largest amount there is, so sums stop there.</summary>
    public static Amount Total(this IEnumerable<Amount> amounts) =>
        amounts.Aggregate(Amount.Zero, (sum, amount) => sum.SaturatingAdd(amount));
}
