using Guardian.Grains.Accounts;
using Guardian.Grains.Following;
using Guardian.Grains.Notices;
using Guardian.Protocol.Accounts;
using Guardian.Protocol.Network;
using Guardian.Protocol.Tokens;
using Guardian.Starknet.Chain;
using Guardian.Starknet.Rpc;

namespace Guardian.Grains.Kinds.Watched;

/// <summary>
/// A watch-only account, of any class. The ledger does the counting that a contract would, and nothing is enforced.
/// </summary>
internal sealed class WatchedKind : IAccountKind
{
    public const string KindName = "watched";

    public string Name => KindName;

    public bool IsEnforced => false;

    public async Task<Reading> ReadAsync(RpcClient rpc, Query query, ulong block)
    {
        var at = BlockId.Number(block);
        return await ChainReader.ReadTokensAsync(
            rpc,
            query,
            block,
            await ChainReader.ReadUnenforcedStateAsync(rpc, query, at),
            async token =>
                new(token, await new Erc20(rpc, token).GetBalanceAsync(query.Account, at), 0u, 0u, null, 0u, null)
        );
    }

    /// <summary>No contract has counted the window before the enrolment, so it is rebuilt from the tokens' events.</summary>
    public async Task<Func<RuleContext, AccountRecord>> ReadNewAsync(RpcClient rpc, Query query, ulong block)
    {
        var reading = await ReadAsync(rpc, query, block);
        var (window, partial) = await ChainReader.OrUnavailable(TransferHistory.ReadWindowAsync(rpc, reading));
        reading = await ReadAsync(rpc, query.With(reading.State.Policy, window), block);
        return context =>
        {
            var record = new AccountRecord(reading.State, block, new(0, 0, reading.State.Signer))
            {
                Kind = this,
                HistoryIsPartial = partial,
                Headrooms = [.. reading.Headrooms],
            };
            record = window.Aggregate(record, (applying, activity) => applying.ApplyBlock(activity, reading, context));
            return record with { Followed = record.Followed with { Block = block } };
        };
    }

    /// <summary>As the contract would give it, except that a share is of the balance plus the window's outflow.</summary>
    public Headroom? HeadroomOf(AccountRecord record, Address token)
    {
        var read = record.Headrooms.Find(headroom => headroom.Token == token);
        if (record.Chain.Policy.CapOf(token) is not { } cap)
            return read;

        var balance = read?.Balance ?? Amount.Zero;
        var spent = record.Ledger.Since(token, record.Chain.Now - record.Chain.Policy.Window);
        return new(token, balance, cap.For(balance.SaturatingAdd(spent)), spent, null, 0u, null);
    }

    public AccountRecord Apply(
        AccountRecord record,
        AccountTransaction transaction,
        ChainPosition at,
        Reading reading,
        RuleContext context
    )
    {
        // Some tokens emit Approval when a spender pulls, so only a rise is taken to be the signer's doing.
        static bool IsRaisedBySigner(TokenEvent approval, TrackedAllowance? before) =>
            !approval.Amount.IsZero && !(before?.Given >= approval.Amount);

        // Any class can emit a Guardian account's events, so only the tokens' count. With no fee budget, fees count too.
        var transfers = new AccountTransaction(transaction.Hash)
        {
            Tokens = [.. transaction.Tokens, .. transaction.Fees],
        };
        return transaction.Escapes.Aggregate(
            record.CountOutflow(transfers, at, reading, IsRaisedBySigner, context),
            (reporting, step) => ReportEscape(reporting, step, at, context)
        );
    }

    public AccountRecord? TryApplyWithoutRpc(AccountRecord record, Activity activity, RuleContext context) =>
        HeadroomEstimate.TryApplyWithoutRpc(record, activity, context);

    public IEnumerable<string> Warnings(AccountRecord record) =>
        record.HistoryIsPartial
            ? ["A token was too busy to search, so transfers from before the enrolment may be missing."]
            : [];

    private static AccountRecord ReportEscape(
        AccountRecord record,
        ForeignEscape step,
        ChainPosition at,
        RuleContext context
    )
    {
        if (step is ForeignEscape.OwnerTriggered or ForeignEscape.GuardianTriggered)
        {
            // The notice below asks "was this you?" itself, so no second question is queued.
            var unasked = record.Mail.UnaskedSince;
            record = record.Raise(at.Cause(CauseKind.OwnEscape, Party.Owner, PublicKey.Zero), context);
            record = record with { Mail = record.Mail with { UnaskedSince = unasked } };
        }

        return record.Notify(NoticeText.OwnEscape(record, step), context);
    }
}
