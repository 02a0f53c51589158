using System.Text.Json;
using Guardian.Grains.Feeds;
using Guardian.Protocol;
using Guardian.Protocol.Network;
using Guardian.Silo.Storage;

namespace Guardian.Silo.Api;

/// <summary>The tenants' feeds, and the lists of their accounts that follow from them.</summary>
internal sealed class FeedStore(Database database, TimeProvider clock) : IFeedStore
{
    public async Task AppendAsync(string tenant, IReadOnlyList<Announcement> announcements)
    {
        var stored = await database.QueryAsync(
            $"select announcement from feed_event where announcement in {Database.Tuples(1, announcements.Count)}",
            row => row.GetString(0),
            [.. announcements.Select(announcement => announcement.Key)]
        );
        var fresh = announcements.ExceptBy(stored, announcement => announcement.Key).ToList();
        if (fresh.Count == 0)
            return;

        // The list comes first: after a crash here the same events come again, and later ones only after them.
        await ListAsync(tenant, fresh.Select(announcement => announcement.Event));
        var (last, now) = (await GetLastIdAsync(tenant), clock.GetUtcNow().ToUnixTimeSeconds());
        await database.InsertAsync(
            "feed_event (tenant, id, announcement, account, stored_at, body)",
            [
                .. fresh.Select(
                    (announcement, index) =>
                        new object[]
                        {
                            tenant,
                            last + index + 1,
                            announcement.Key,
                            announcement.Event.Account.ToString(),
                            now,
                            JsonSerializer.Serialize(
                                announcement.Event with
                                {
                                    Id = last + index + 1,
                                },
                                ProtocolJson.Options
                            ),
                        }
                ),
            ]
        );
    }

    public async Task<IReadOnlyList<FeedEvent>> ReadAsync(string tenant, long after, int limit)
    {
        // A motion can hold a long ballot, and the reply must fit in one message.
        var room = 4 << 20;
        var bodies = await database.QueryAsync(
            "select body from feed_event where tenant = $1 and id > $2 order by id limit $3",
            row => room > 0 ? Take(row.GetString(0)) : null,
            tenant,
            after,
            limit
        );
        return bodies.OfType<string>().Select(Parse).ToArray();

        string Take(string body)
        {
            room -= body.Length;
            return body;
        }
    }

    public async Task<long> GetLastIdAsync(string tenant) =>
        (
            await database.QueryAsync(
                "select coalesce(max(id), 0) from feed_event where tenant = $1",
                row => row.GetInt64(0),
                tenant
            )
        ).Single();

    public Task PruneAsync(string tenant, DateTimeOffset before) =>
        database.ExecuteAsync(
            """
            delete from feed_event where tenant = $1
                and id <= (select max(id) from feed_event where tenant = $1 and stored_at < $2)
                and id < (select max(id) from feed_event where tenant = $1)
            """,
            tenant,
            before.ToUnixTimeSeconds()
        );

    /// <summary>An account's latest events in any feed, newest first.</summary>
    public Task<List<FeedEvent>> TimelineAsync(Address account, int limit) =>
        database.QueryAsync(
            "select body from feed_event where account = $1 order by stored_at desc, id desc limit $2",
            row => Parse(row.GetString(0)),
            account.ToString(),
            limit
        );

    public async Task<AccountList> ListAccountsAsync(string tenant, Address? after, int limit)
    {
        var found = await database.QueryAsync(
            "select address from tenant_account where tenant = $1 and address > $2 order by address limit $3",
            row => Address.Parse("0x" + row.GetString(0)),
            tenant,
            after is { } last ? Digits(last) : "",
            limit + 1
        );
        return new([.. found.Take(limit)], found.Count > limit ? found[limit - 1] : null);
    }

    private static FeedEvent Parse(string body) => JsonSerializer.Deserialize<FeedEvent>(body, ProtocolJson.Options)!;

    private static string Digits(Address address) => Convert.ToHexStringLower(address.Value.ToBigEndian());

    private async Task ListAsync(string tenant, IEnumerable<FeedEvent> events)
    {
        var latest = events
            .Where(moved => moved.Kind is FeedKinds.Enrolled or FeedKinds.Removed)
            .GroupBy(moved => moved.Account, (_, moves) => moves.Last())
            .ToLookup(moved => moved.Kind, moved => Digits(moved.Account));
        if (latest[FeedKinds.Enrolled].ToList() is { Count: > 0 } enrolled)
        {
            await database.InsertAsync(
                "tenant_account (tenant, address)",
                [.. enrolled.Select(address => new object[] { tenant, address })],
                "on conflict do nothing"
            );
        }

        foreach (var address in latest[FeedKinds.Removed])
        {
            await database.ExecuteAsync(
                "delete from tenant_account where tenant = $1 and address = $2",
                tenant,
                address
            );
        }
    }
}
