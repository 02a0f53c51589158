using System.Collections.Immutable;
using System.Text.Json.Serialization;
using Guardian.Grains.Feeds;
using Guardian.Grains.Following;
using Guardian.Grains.Guardians;
using Guardian.Grains.Kinds;
using Guardian.Grains.Kinds.Guarded;
using Guardian.Grains.Kinds.Watched;
using Guardian.Grains.Notices;
using Guardian.Grains.Relaying;
using Guardian.Protocol.Accounts;
using Guardian.Protocol.Actions;
using Guardian.Protocol.Contract;
using Guardian.Protocol.Network;
using Guardian.Protocol.Policies;
using Guardian.Protocol.Tokens;
using Guardian.Protocol.Votes;
using Guardian.Protocol.Words;
using Guardian.Starknet.Chain;
using Guardian.Starknet.Rpc;
using Microsoft.Extensions.Logging;

namespace Guardian.Grains.Accounts;

/// <summary>A record as a backend and an operator see it.</summary>
internal static class AccountStatuses
{
    public static AccountStatus ToStatus(this AccountRecord record) =>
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
            [.. record.Kind.IsEnforced ? [] : new[] { IncidentWords.NothingEnforced }, .. record.Kind.Warnings(record)]
        )
        {
            WatchOnly = !record.Kind.IsEnforced,
        };

    public static AccountSummary ToSummary(this AccountRecord record) =>
        new(record.ToStatus(), record.Tenancy.Tenant, record.Ledger.Hours);

}
