using System.Globalization;
using System.Text.Json;
using Guardian.Grains.Guardians;
using Guardian.Protocol;
using Guardian.Protocol.Votes;

namespace Guardian.Silo.Storage;

internal sealed class VoteLog(Database database) : IVoteLog
{
    public Task RecordAsync(Decision decision) =>
        database.ExecuteAsync(
            """
            insert into decision (guardian, ballot_hash, voted, reason, account, ballot, decided_at)
            values ($1, $2, $3, $4, $5, $6, $7) on conflict do nothing
            """,
            decision.Guardian.ToString(),
            decision.Hash.ToString(),
            decision.Voted,
            // A reason may quote a Starknet node, and PostgreSQL's text holds no NUL.
            decision.Reason.Replace('\0', ' '),
            decision.Ballot.Account.ToString(),
            JsonSerializer.Serialize(decision.Ballot, ProtocolJson.Options),
            decision.At.UtcDateTime.ToString("O")
        );

    public async Task<bool> HasVotedAsync(PublicKey guardian, Felt ballotHash) =>
        (
            await database.QueryAsync(
                "select 1 from decision where guardian = $1 and ballot_hash = $2 and voted",
                _ => true,
                guardian.ToString(),
                ballotHash.ToString()
            )
        ).Count > 0;

    /// <summary>Newest first.</summary>
    public Task<List<Decision>> LatestAsync(int count) =>
        database.QueryAsync(
            """
            select guardian, ballot_hash, ballot, voted, reason, decided_at from decision
            order by decided_at desc limit $1
            """,
            row => new Decision(
                PublicKey.Parse(row.GetString(0)),
                Felt.Parse(row.GetString(1)),
                JsonSerializer.Deserialize<Ballot>(row.GetString(2), ProtocolJson.Options)!,
                row.GetBoolean(3),
                row.GetString(4),
                DateTimeOffset.Parse(row.GetString(5), CultureInfo.InvariantCulture)
            ),
            count
        );
}
