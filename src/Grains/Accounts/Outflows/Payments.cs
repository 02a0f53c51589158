using Guardian.Protocol.Network;

namespace Guardian.Grains.Accounts;

/// <summary>Predicts the outcome of a transfer, by running the incident rules on a copy of the record.</summary>
internal static class Payments
{
    public static PaymentCheck CheckPayment(
        this AccountRecord record,
        Address token,
        Amount amount,
        RuleContext context
    )
    {
        var chain = record.Chain;
        if (chain.IsFrozen)
            return new(PaymentVerdict.Frozen, 0u, WillAsk: false);
        if (chain.Policy.CapOf(token) is null)
        {
            var allowed = !record.Kind.IsEnforced || chain.Policy.AllowUnlisted;
            return new(allowed ? PaymentVerdict.Allowed : PaymentVerdict.Unlisted, 0u, WillAsk: false);
        }

        var headroom = record.HeadroomOf(token)
            ?? throw new GuardianException(GuardianError.ChainUnavailable, $"The token {token} cannot be read.");
        if (amount > headroom.Balance)
            return new(PaymentVerdict.OverBalance, amount.SaturatingSubtract(headroom.Balance), WillAsk: false);
        if (amount > headroom.Available && record.Kind.IsEnforced)
            return new(PaymentVerdict.OverCap, amount.SaturatingSubtract(headroom.Available), WillAsk: false);

        // The reading may show a grant whose block has not been applied yet.
        var ledger = record.Ledger;
        if (
            headroom is { Grant.IsZero: false, GrantUntil: { } until }
            && !ledger.Grants.Any(grant => (grant.Token, grant.Until) == (token, until))
        )
        {
            ledger = ledger.Grant(new(token, headroom.Grant, until), chain.Policy.Window);
        }

        var at = new ChainPosition(ulong.MaxValue, chain.Now, Felt.Zero);
        var after = record with
        {
            Incident = null,
            Ledger = ledger.AddBeyondGrant(token, amount, at),
            Headrooms =
            [
                headroom with
                {
                    Balance = headroom.Balance.SaturatingSubtract(amount),
                    Spent = Amount.Min(headroom.Spent.SaturatingAdd(amount), headroom.Cap),
                    Total = headroom.Total is { } total
                        ? total with
                        {
                            Spent = total.Spent.SaturatingAdd(chain.Policy.Total!.Of([(token, amount)])),
                        }
                        : null,
                },
            ],
        };
        return new(PaymentVerdict.Allowed, 0u, WillAsk: after.CheckOutflow(token, at, context).Causes.Count > 0);
    }
}
