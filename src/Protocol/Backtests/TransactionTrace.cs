using Guardian.Protocol.Contract;
using Guardian.Protocol.Tokens;
using Guardian.Starknet.Chain;
using Guardian.Starknet.Hashing;

namespace Guardian.Protocol.Backtests;

/// <summary>What one transaction did to the account's tokens.</summary>
/// <param name="IsOwn">Whether the account made calls in it, as its sender or by an outside execution.</param>
/// <param name="IsSignedByTwo">Whether two parties of a Guardian account ran it, which no cap counts.</param>
internal sealed record TransactionTrace(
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
    private static readonly Felt[] Outside = Selectors(
        "execute_from_outside",
        "execute_from_outside_v2",
        "execute_from_outside_v3"
    );

    public Address Account { get; init; }

    /// <summary>Those that the account made to other contracts, where its calldata could be read.</summary>
    public IReadOnlyList<Call> Calls { get; init; } = [];

    public Amount StrkFee => Fees.Where(fee => fee.Token == Token.Strk.Address).Select(fee => fee.Amount).Total();

    /// <summary>Null when the transaction moved and approved none of the account's tokens.</summary>
    public static TransactionTrace? Of(BlockTransaction entry, Address account, Address? sequencer)
    {
        var (transaction, receipt) = entry;
        List<TokenEvent> outgoing = [],
            fees = [],
            inflows = [];
        List<AccountEvent> own = [];
        foreach (var (index, emitted) in receipt.Events.Index())
        {
            if (TokenEvent.Read(emitted) is not { } token)
            {
                if (emitted.From == account && AccountEvent.Read(emitted) is { } happened)
                    own.Add(happened);
            }
            else if (token.From != account)
            {
                if (!token.IsApproval && token.To == account)
                    inflows.Add(token);
            }
            else if (token.IsFee(receipt, index, sequencer))
                fees.Add(token);
            else if (token.IsApproval || token.IsOutflow)
                outgoing.Add(token);
        }

        if (outgoing.Count + fees.Count + inflows.Count == 0)
            return null;

        // Events do not say who called the token, so the calldata is searched. Every account's multicall puts a
        // selector right after its contract, and keeps a call's arguments together.
        Felt[] calldata = [.. transaction.Calldata];
        var isOwn =
            HasCall(account, Outside) || (outgoing.Count + fees.Count > 0 && SenderOf(entry, sequencer) == account);
        var signedByTwo = own.OfType<AccountEvent.Authorized>().Any() && !own.OfType<AccountEvent.Spent>().Any();
        return new(receipt.TransactionHash, isOwn, signedByTwo, [.. outgoing.Select(Classify)], fees, inflows)
        {
            Calls = isOwn
                ? AccountCalls
                    .Of(calldata, account, isSender: !HasCall(account, Outside))
                    .FindAll(call => call.To != account)
                : [],
            Account = account,
        };

        Movement Classify(TokenEvent token) =>
            new(
                token,
                token.IsApproval switch
                {
                    false when isOwn && HasCall(token.Token, Transfers) && HasArguments(token) => MovementKind.Transfer,
                    false => MovementKind.Pull,
                    true when isOwn && HasCall(token.Token, Approvals) && HasArguments(token) => MovementKind.Approval,
                    true when isOwn && HasCall(token.Token, Increases) => MovementKind.Increase,
                    true => MovementKind.AllowanceReport,
                }
            );

        bool HasArguments(TokenEvent token) => Holds(token.To, token.Amount.Low, token.Amount.High);
        bool HasCall(Address contract, Felt[] selectors) => selectors.Any(selector => Holds(contract, selector));
        bool Holds(params ReadOnlySpan<Felt> run) => calldata.AsSpan().IndexOf(run) >= 0;
    }

    /// <summary>Some exports leave the sender out. It is whoever paid the fee.</summary>
    private static Address? SenderOf(BlockTransaction entry, Address? sequencer)
    {
        var (transaction, receipt) = entry;
        if (transaction is not { Type: "INVOKE", Sender: null })
            return transaction.Sender;
        return
            receipt.Events is [.., var last]
            && TokenEvent.Read(last) is { } fee
            && fee.IsFee(receipt, receipt.Events.Count - 1, sequencer)
            ? fee.From
            : throw new FormatException(
                $"Transaction {receipt.TransactionHash} has no sender_address, and no fee transfer that shows who sent it."
            );
    }

    private static Felt[] Selectors(params string[] names) => [.. names.Select(name => Keccak.Selector(name))];
}
