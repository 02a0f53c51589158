using Guardian.Grains.Accounts;
using Guardian.Grains.Following;
using Guardian.Protocol.Contract;
using Guardian.Protocol.Fees;
using Guardian.Protocol.Tokens;
using Guardian.Protocol.Words;
using Guardian.Starknet.Chain;
using Guardian.Starknet.Rpc;

namespace Guardian.Grains.Kinds.Guarded;

/// <summary>An account of Guardian's own class. Its contract enforces the policy, and its guardians can lock it.</summary>
internal sealed class GuardedKind : IAccountKind
{
    public const string KindName = "guarded";

    public string Name => KindName;

    public bool IsEnforced => true;

    public async Task<Reading> ReadAsync(RpcClient rpc, Query query, ulong block)
    {
        var (contract, at) = (new AccountContract(rpc, query.Account), BlockId.Number(block));
        var state = await ChainReader.ReadStateAsync(rpc, query.Account, at, CancellationToken.None);
        var reading = ChainReader.ReadTokensAsync(rpc, query, block, state, token =>
            contract.GetHeadroomAsync(token, at)
        );
        var used = ChainReader.EachAsync(query.Ballots, async hash =>
            KeyValuePair.Create(hash, await contract.IsUsedAsync(hash, at))
        );
        await Task.WhenAll(reading, used);
        return await reading with { Used = (await used).ToDictionary() };
    }

    public async Task<Func<RuleContext, AccountRecord>> ReadNewAsync(RpcClient rpc, Query query, ulong block)
    {
        var reading = await ReadAsync(rpc, query, block);
        return context => ChainUpdates.Start(this, reading, context).ApplyPendingProposals(context);
    }

    public AccountRecord Apply(
        AccountRecord record,
        AccountTransaction transaction,
        ChainPosition at,
        Reading reading,
        RuleContext context
    )
    {
        // Some tokens emit Approval when a spender pulls, so only the contract's Spent event shows the signer's doing.
        bool IsRaisedBySigner(TokenEvent approval, TrackedAllowance? _) =>
            transaction.Events.OfType<AccountEvent.Spent>().Any(spent => spent.Token == approval.Token);

        return record
            .CountOutflow(transaction, at, reading, IsRaisedBySigner, context)
            .ApplyEvents(transaction.Events, at, context);
    }

    public AccountRecord? TryApplyWithoutRpc(AccountRecord record, Activity activity, RuleContext context) =>
        HeadroomEstimate.TryApplyWithoutRpc(record, activity, context);

    public AccountRecord Defend(AccountRecord record, RuleContext context) => Defence.Defend(record, context);

    public IEnumerable<string> Warnings(AccountRecord record) =>
        [
            .. PolicyWords.Warnings(!record.Chain.Recovery.IsZero, record.Chain.Guardians),
            .. PolicyWords.Warnings(record.Chain.ChainId, record.Chain.Policy),
            .. record.Chain.ChainId == ChainIds.Mainnet
                ? new FeeOutlook(record.Chain.Policy, GasPrice.Typical).Warnings()
                : [],
            .. record
                .Unregistered()
                .Where(_ => record.Chain.Policy.Calls is not null)
                .Select(open =>
                    $"{open.Spender} may take {Token.Rounded(record.Chain.ChainId, open.Token, open.Amount)} through an allowance "
                    + "that is older than the list of calls, where no cap counts it. Set it to zero."
                ),
        ];
}
