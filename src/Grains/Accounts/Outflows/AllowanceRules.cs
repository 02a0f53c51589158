using Guardian.Protocol.Accounts;
using Guardian.Protocol.Network;
using Guardian.Protocol.Tokens;

namespace Guardian.Grains.Accounts;

/// <summary>Keeps the ledger's allowances: those of tokens with a cap, and the lasting ones of any token.</summary>
internal static class AllowanceRules
{
    public const int MaxTracked = 256;

    public static IEnumerable<TrackedAllowance> Open(this Ledger ledger) =>
        ledger.Allowances.Where(open => !open.Amount.IsZero);

    /// <summary>The open allowances that the contract does not know of, so that a listed call could pull through them later.</summary>
    public static IEnumerable<TrackedAllowance> Unregistered(this AccountRecord record) =>
        record.Ledger.Open().Where(open => !record.Chain.IsLasting(open.Token, open.Spender));

    public static bool TracksAllowance(this AccountState chain, Address token, Address spender) =>
        chain.Policy.CapOf(token) is not null || chain.IsLasting(token, spender);

    /// <summary>
    /// Updates the allowances. One that reads as zero is kept until the block that closed it is applied, since a reorg
    /// may reopen it. A lasting one is added, since it may be older than the enrolment.
    /// </summary>
    public static Ledger ApplyReading(this Ledger ledger, Reading reading)
    {
        var updated = ledger.Allowances.Select(open =>
            reading.Allowances.FirstOrDefault(now => Is(open, now)) is { } now
                ? open with
                {
                    Amount = now.Amount,
                }
                : open
        );
        var added = reading
            .Allowances.Where(now =>
                !now.Amount.IsZero
                && reading.State.IsLasting(now.Token, now.Spender)
                && !ledger.Allowances.Any(open => Is(open, now))
            )
            .Select(now => new TrackedAllowance(now.Token, now.Spender, now.Amount, now.Amount, Block: 0));
        return ledger with
        {
            Allowances =
            [
                .. updated.Concat(added).Where(open => reading.State.TracksAllowance(open.Token, open.Spender)),
            ],
        };

        static bool Is(TrackedAllowance open, Allowance now) => (now.Token, now.Spender) == (open.Token, open.Spender);
    }

    public static Ledger Approve(this Ledger ledger, TokenEvent approval, Amount amount, ulong raisedAt)
    {
        var others = ledger.Allowances.RemoveAll(open => (open.Token, open.Spender) == (approval.Token, approval.To));
        var all = amount.IsZero
            ? others
            : others.Add(new(approval.Token, approval.To, amount, approval.Amount, raisedAt));
        return ledger with { Allowances = all.Count > MaxTracked ? all.Remove(all.MinBy(open => open.Amount)!) : all };
    }
}
