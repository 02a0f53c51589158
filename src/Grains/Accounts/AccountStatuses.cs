using Guardian.Protocol.Accounts;
using Guardian.Protocol.Network;
using Guardian.Protocol.Words;

namespace Guardian.Grains.Accounts;

/// <summary>A record as a backend and an operator see it.</summary>
internal static class AccountStatuses
{
    public static AccountStatus ToStatus(this AccountRecord record, RuleContext context) =>
        new(
            record.Chain,
            [.. record.Chain.Policy.Caps.Select(cap => record.HeadroomOf(cap.Token)).OfType<Headroom>()],
            record.Followed.Block,
            record.Contact?.Contact,
            record.Incident,
            [.. record.Ledger.Latest, .. record.Ledger.PreConfirmed],
            [.. record.Ledger.Open().Select(open => new Allowance(open.Token, open.Spender, open.Amount))],
            record.Guardianship.Motions,
            [
                .. record.Mail.Notices.Select(o => new Undelivered(
                    o.Notice.Id,
                    o.Notice.Channel,
                    o.Failures,
                    o.LastFailure
                )),
            ],
            [
                .. record.Kind.IsEnforced ? [] : new[] { IncidentWords.NothingEnforced },
                .. record.Kind.Warnings(record),
                .. record.ContactWarnings(record.Contact?.Contact, context),
            ]
        )
        {
            WatchOnly = !record.Kind.IsEnforced,
        };

    public static AccountSummary ToSummary(this AccountRecord record, RuleContext context) =>
        new(record.ToStatus(context), record.Tenancy.Tenant, record.Ledger.Hours);
}
