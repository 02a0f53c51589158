using Guardian.Grains.Feeds;
using Guardian.Silo.Access;
using Guardian.Silo.Api;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Time.Testing;

namespace Guardian.Node.Tests.Storage;

public class TenantStorageTests
{
    private readonly FakeTimeProvider clock = new(DateTimeOffset.UtcNow);

    [Theory, OnBothDatabases]
    public async Task Two_writers_of_a_feed_leave_no_gap_and_store_nothing_twice(DatabaseKind kind)
    {
        using var test = await TestDatabase.CreateAsync(kind);
        var store = new FeedStore(await test.OpenAsync(), clock);
        var all = Enumerable.Range(1, 60).Select(number => QueueFeedEvents(number, FeedKinds.Enrolled)).ToList();

        async Task WriteAsync(IEnumerable<Announcement[]> batches)
        {
            foreach (var batch in batches)
            {
                await Eventually.True("a write that no other overtakes", async () =>
                    await Record.ExceptionAsync(() => store.AppendAsync("wallet", batch)) is null
                );
            }
        }

        await Task.WhenAll(
            Task.Run(() => WriteAsync(all.Chunk(4))),
            Task.Run(() => WriteAsync(all.Chunk(3).Reverse()))
        );

        var feed = await store.ReadAsync("wallet", 0, 1000);
        Assert.Equal(Enumerable.Range(1, 60), feed.Select(next => (int)next.Id));
        Assert.Equal(all.Select(one => one.Event.Account), feed.Select(next => next.Account).Order());
        Assert.Equal(
            all.Select(one => one.Event.Account),
            (await store.ListAccountsAsync("wallet", null, 1000)).Accounts
        );
    }

    [Theory, OnBothDatabases]
    public async Task Old_events_go_and_whoever_missed_them_is_told(DatabaseKind kind)
    {
        using var test = await TestDatabase.CreateAsync(kind);
        var store = new FeedStore(await test.OpenAsync(), clock);
        await store.AppendAsync(
            "wallet",
            [QueueFeedEvents(1, FeedKinds.Enrolled), QueueFeedEvents(2, FeedKinds.Enrolled)]
        );
        clock.Advance(TimeSpan.FromDays(31));

        await store.PruneAsync("wallet", clock.GetUtcNow().AddDays(-30));
        await store.AppendAsync(
            "wallet",
            [QueueFeedEvents(1, FeedKinds.Removed), QueueFeedEvents(1, FeedKinds.Frozen)]
        );
        await store.PruneAsync("wallet", clock.GetUtcNow().AddDays(-30));

        Assert.Equal([3, 4], (await store.ResumeAsync("wallet", 0, 10)).Select(next => next.Id));
        Assert.Equal([3, 4], (await store.ResumeAsync("wallet", 2, 10)).Select(next => next.Id));
        Assert.Equal(
            GuardianError.FeedExpired,
            await Backends.Tenant.RefusalAsync(() => store.ResumeAsync("wallet", 1, 10))
        );
        Assert.Equal([new Address(2u)], (await store.ListAccountsAsync("wallet", null, 10)).Accounts);
        Assert.Equal([4, 3], (await store.TimelineAsync(new(1u), 10)).Select(next => next.Id));
    }

    [Theory, OnBothDatabases]
    public async Task Stored_reply_lasts_a_day(DatabaseKind kind)
    {
        using var test = await TestDatabase.CreateAsync(kind);
        var replies = new StoredReplies(await test.OpenAsync(), clock);
        var request = new DefaultHttpContext
        {
            Request = { Method = "POST", Headers = { ["Idempotency-Key"] = "k" } },
        }.Request;
        Task<byte[]> SendAsync(params byte[] reply) =>
            replies.OnceAsync("wallet", request, [], () => Task.FromResult(reply));

        Assert.Empty(await SendAsync());
        clock.Advance(TimeSpan.FromHours(23));
        Assert.Empty(await SendAsync(2));
        clock.Advance(TimeSpan.FromHours(2));
        Assert.Equal([3], await SendAsync(3));
    }

    [Theory, OnBothDatabases]
    public async Task Revoking_one_key_leaves_the_tenants_others_and_its_rate(DatabaseKind kind)
    {
        using var test = await TestDatabase.CreateAsync(kind);
        var keys = new AccessKeys(await test.OpenAsync(), clock);
        var (old, fresh) = (await keys.AddAsync(Role.Tenant, "wallet", 7), await keys.AddAsync(Role.Tenant, "wallet"));

        Assert.False(await keys.RevokeAsync(Role.Operator, old.Id));
        Assert.True(await keys.RevokeAsync(Role.Tenant, old.Id));

        Assert.Null(await keys.CheckAsync(Role.Tenant, old.Key));
        Assert.Equal(7, (await keys.CheckAsync(Role.Tenant, fresh.Key))!.CallsASecond);
    }

    private static Announcement QueueFeedEvents(int account, string kind) =>
        new($"{kind} {account}", "wallet", new(0, new((uint)account), default, kind));
}
