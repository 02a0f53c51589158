using Guardian.Grains.Following;
using Guardian.Protocol.Accounts;
using Guardian.Protocol.Contract;
using Guardian.Protocol.Network;
using Guardian.Protocol.Policies;
using Guardian.Protocol.Tokens;
using static Guardian.Protocol.Policies.Hours;

namespace Guardian.Grains.Accounts;

/// <summary>Keeps the ledger, and says when what has left is enough to ask the user.</summary>
internal static class OutflowRules
{
    private const int MaxLatest = 20;

    private static readonly TimeSpan Longest = TimeSpan.FromDays(30);

    /// <param name="isRaisedBySigner">Judges an Approval event, given the allowance as it was before.</param>
    public static AccountRecord CountOutflow(
        this AccountRecord record,
        AccountTransaction transaction,
        ChainPosition at,
        Reading reading,
        Func<TokenEvent, TrackedAllowance?, bool> isRaisedBySigner,
        RuleContext context
    )
    {
        var spent = transaction.Events.OfType<AccountEvent.Spent>().Select(spend => spend.Token).ToHashSet();

        // Calls that two parties signed are outside every cap.
        var uncounted = transaction.Events.Any(happened => happened is AccountEvent.Authorized);
        var (ledger, touched) = (record.Ledger, new HashSet<Address>(spent));
        var toTrusted = transaction.Events.OfType<AccountEvent.SentToTrusted>().ToList();
        foreach (var token in transaction.Tokens.Where(token => record.Chain.Policy.CapOf(token.Token) is not null))
        {
            var isCounted = !uncounted || spent.Contains(token.Token);
            if (token.IsApproval)
            {
                var now = reading.Allowances.FirstOrDefault(open =>
                    (open.Token, open.Spender) == (token.Token, token.To)
                );
                var before = ledger.Allowances.Find(open => (open.Token, open.Spender) == (token.Token, token.To));

                // Where calls are listed, the signer's allowance has ended by now, though no event need say so.
                if (now is null && before is null && !uncounted && record.Chain.Policy.Calls is not null)
                    continue;

                var raised = isRaisedBySigner(token, before);
                ledger = ledger.Approve(token, now?.Amount ?? token.Amount, raised ? at.Block : before?.Block ?? 0);
                if (raised)
                    touched.Add(token.Token);
                continue;
            }

            ledger = ledger.Show(
                new(token.Token, token.To, token.Amount, at.Transaction, at.Time),
                record.Chain.Policy.Window
            );
            var isTrusted = toTrusted.Remove(new(token.Token, token.To, token.Amount));
            if (isCounted && !isTrusted && at.Block > record.ConfirmedThrough)
            {
                ledger = ledger.AddBeyondGrant(token.Token, token.Amount, at);
                touched.Add(token.Token);
            }
        }

        record = touched.Aggregate(record with { Ledger = ledger }, (checking, token) =>
            checking.CheckOutflow(token, at, context)
        );
        if (transaction.RevertedOnCap)
            record = record.Raise(
                record.SignersCause(CauseKind.OverCap, null, at) with
                {
                    Contract = transaction.RefusedContract,
                },
                context
            );
        var policy = record.Chain.Policy;
        return
            transaction.Fees.Count > 0
            && at.Time >= ledger.QuietUntil
            && policy.IsNear(record.Chain.FeesSpent, policy.FeeBudget)
            ? record.RaiseBySigner(CauseKind.NearFeeBudget, null, at, context)
            : record;
    }

    public static AccountRecord CheckOutflow(
        this AccountRecord record,
        Address token,
        ChainPosition at,
        RuleContext context
    )
    {
        if (record.HeadroomOf(token) is not { } headroom)
            return record;

        // An allowance can be pulled at any time, so it counts for as long as it is open.
        var (ledger, policy) = (record.Ledger, record.Chain.Policy);
        var open = ledger
            .Allowances.Where(allowance => allowance.Token == token && allowance.Block > record.ConfirmedThrough)
            .ToList();
        var promised = Sum(open.Select(allowance => allowance.Amount))
            .SaturatingSubtract(
                Sum(
                    ledger
                        .Grants.Where(grant => grant.Token == token && at.Time < grant.Until)
                        .Select(grant => grant.Amount)
                )
            );
        var counted = at.Time >= ledger.QuietUntil ? headroom.Spent : Amount.Zero;
        var exposed = Amount.Max(counted, ledger.Since(token, at.Time - policy.Window).SaturatingAdd(promised));
        if (policy.IsNear(exposed, headroom.Cap))
            return record.RaiseBySigner(CauseKind.NearCap, token, at, context);

        if (record.IsNearTotal(headroom, at))
            return record.Raise(record.SignersCause(CauseKind.NearCap, token, at) with { OfTotal = true }, context);

        var week = ledger.Since(token, at.Time - Alerts.DrainSpan);
        if (policy.IsDraining(week, promised, headroom.Balance))
            return record.RaiseBySigner(CauseKind.SlowDrain, token, at, context);

        // The next allowance would push one out of the ledger, where it could no longer be counted or revoked.
        return ledger.Open().Count() >= AllowanceRules.MaxTracked
            ? record.Raise(
                record.SignersCause(CauseKind.SlowDrain, token, at) with
                {
                    OpenAllowances = AllowanceRules.MaxTracked,
                },
                context
            )
            : record;
    }

    private static bool IsNearTotal(this AccountRecord record, Headroom headroom, ChainPosition at)
    {
        var (ledger, policy) = (record.Ledger, record.Chain.Policy);
        if (policy.Total is not { } total)
            return false;
        var counted = at.Time >= ledger.QuietUntil ? headroom.Total?.Spent ?? Amount.Zero : Amount.Zero;
        var left = total.Of(policy.Caps.Select(cap => (cap.Token, ledger.Since(cap.Token, at.Time - policy.Window))));
        return policy.IsNear(Amount.Max(counted, left), total.Amount);
    }

    /// <summary>
    /// The user knows of all that left up to a block, so only what follows can open another incident.
    /// </summary>
    public static AccountRecord ForgetOutflow(this AccountRecord record, ulong block) =>
        block <= record.ConfirmedThrough
            ? record
            : record with
            {
                ConfirmedThrough = block,
                Ledger = record.Ledger with
                {
                    Hours = record.Ledger.Hours.ConvertAll(hour =>
                        hour.Block <= block ? hour with { Amount = 0u, Known = hour.Total } : hour
                    ),
                    QuietUntil = record.Chain.Now + record.Chain.Policy.Window * 1.25,
                },
            };

    /// <param name="known">What left beside that amount, and that the user had asked for.</param>
    public static Ledger Add(this Ledger ledger, Address token, Amount amount, ChainPosition at, Amount known = default)
    {
        var hour = HourOf(at.Time);
        var before = ledger.Hours.Find(entry => (entry.Token, entry.Hour) == (token, hour));
        var kept = ledger.Hours.RemoveAll(entry => entry == before || entry.Hour < HourOf(at.Time - Longest));
        return ledger with
        {
            Hours = kept.Add(
                new(
                    token,
                    hour,
                    at.Block,
                    amount.SaturatingAdd(before?.Amount ?? Amount.Zero),
                    known.SaturatingAdd(before?.Known ?? Amount.Zero)
                )
            ),
        };
    }

    /// <summary>
    /// Records a grant. A payment under it fills the contract's counter, which must not raise an incident.
    /// </summary>
    public static Ledger Grant(this Ledger ledger, AccountEvent.Granted granted, TimeSpan window) =>
        ledger with
        {
            Grants = ledger
                .Grants.RemoveAll(grant => grant.Token == granted.Token)
                .Add(new(granted.Token, granted.Amount, granted.Until)),
            QuietUntil = granted.Until + window * 1.25,
        };

    /// <summary>When the list is full the smallest goes, so that dust cannot hide a theft.</summary>
    private static Ledger Show(this Ledger ledger, Outflow outflow, TimeSpan window)
    {
        var all = ledger.Latest.Add(outflow);
        if (all.Count <= MaxLatest)
            return ledger with { Latest = all };
        var least =
            all[0].At < outflow.At - window
                ? all[0]
                : all.GroupBy(shown => shown.Token).MaxBy(token => token.Count())!.MinBy(shown => shown.Amount)!;
        return ledger with { Latest = all.Remove(least) };
    }

    public static Ledger AddBeyondGrant(this Ledger ledger, Address token, Amount amount, ChainPosition at)
    {
        if (ledger.Grants.Find(grant => grant.Token == token && at.Time < grant.Until) is not { } grant)
            return ledger.Add(token, amount, at);
        ledger = ledger with
        {
            Grants = ledger.Grants.Replace(grant, grant with { Amount = grant.Amount.SaturatingSubtract(amount) }),
        };
        return ledger.Add(token, amount.SaturatingSubtract(grant.Amount), at, Amount.Min(amount, grant.Amount));
    }

    private static AccountRecord RaiseBySigner(
        this AccountRecord record,
        CauseKind kind,
        Address? token,
        ChainPosition at,
        RuleContext context
    ) => record.Raise(record.SignersCause(kind, token, at), context);

    private static Cause SignersCause(this AccountRecord record, CauseKind kind, Address? token, ChainPosition at)
    {
        var signer = record.Followed.Signer;
        var party = signer == record.Chain.Recovery && !signer.IsZero ? Party.Recovery : Party.Owner;
        return at.Cause(kind, party, signer) with { Token = token };
    }

    public static Amount Since(this Ledger ledger, Address token, DateTimeOffset start) =>
        Sum(
            ledger
                .Hours.Where(entry => entry.Token == token && entry.Hour >= HourOf(start))
                .Select(entry => entry.Amount)
        );

    private static Amount Sum(IEnumerable<Amount> amounts) =>
        amounts.Aggregate(Amount.Zero, (sum, amount) => sum.SaturatingAdd(amount));
}
