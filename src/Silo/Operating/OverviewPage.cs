using Guardian.Grains;
using Guardian.Grains.Accounts;
using Guardian.Grains.Notices;
using Guardian.Protocol.Network;
using Guardian.Protocol.Words;
using Microsoft.Extensions.Logging;

namespace Guardian.Silo.Operating;

/// <summary>
/// The accounts that need the operator. Exactly those with something pending hold a reminder, so the reminder table
/// serves as the list.
/// </summary>
internal sealed class OverviewPage(
    NodeHealth health,
    HandVotes votes,
    IReminderTable reminders,
    IGrainFactory grains,
    Display display,
    ILogger<OverviewPage> logger
)
{
    private const int AccountsAPage = 500;

    private static readonly TimeSpan Timeout = TimeSpan.FromSeconds(10);

    public static Html Incidents(IEnumerable<AccountSummary> accounts, Display display) =>
        Layout.Table(
            "Open incidents",
            ["Account", "Wallet", "Opened", "Stage", "Why"],
            from account in accounts
            let incident = account.Status.Incident
            where incident?.Stage is IncidentStage.Open or IncidentStage.Denied
            select new object?[]
            {
                Layout.Link(account.Status.Chain.Address),
                account.Tenant,
                Wording.Of(incident.OpenedAt),
                incident.Stage == IncidentStage.Open ? Layout.State(false, "Waiting for the user")
                : account.Status.Chain.IsFrozen ? Layout.State(true, "Not me, and frozen")
                : Layout.State(false, "Not me, and not frozen"),
                string.Join(' ', IncidentWords.Causes(account.Status, display.NameOf)),
            },
            "None."
        );

    public static Html Deliveries(IEnumerable<AccountSummary> accounts) =>
        Layout.Table(
            "Failed deliveries",
            ["Account", "Channel", "Failures", "The last"],
            from account in accounts
            from message in account.Status.Undelivered
            where message.Failures > 0
            select new object?[]
            {
                Layout.Link(account.Status.Chain.Address),
                message.Channel,
                message.Failures,
                message.LastFailure,
            },
            "None."
        );

    public static Html Votes(IEnumerable<HandVote> waiting) =>
        Layout.Table(
            "Votes waiting for approval by hand",
            ["Account", "Action", "Waits for", "Expires", "For guardian vote"],
            from vote in waiting.DistinctBy(vote => vote.Hash)
            let ballot = vote.Signed.Ballot
            select new object?[]
            {
                Layout.Link(ballot.Account),
                BallotWords.Of(ballot).Title,
                vote.WaitsFor,
                Wording.Of(ballot.Expiry),
                Html.Of($"""<a href="/console/ballots/{ballot.Account}/{vote.Hash}">Ballot file</a>"""),
            },
            "None."
        );

    /// <param name="page">Counts from 1.</param>
    public async Task<Html> WriteAsync(uint page)
    {
        var node = health.WriteAsync();
        var pages = (await reminders.ReadRows(0, 0))
            .Reminders.Where(reminder => reminder.ReminderName == AccountStore.ReminderName)
            .OrderByDescending(reminder => reminder.StartAt)
            .Select(reminder => Address.Parse(reminder.GrainId.Key.ToString()))
            .Chunk(AccountsAPage)
            .ToList();
        page = Math.Clamp(page, 1, (uint)Math.Max(1, pages.Count));
        var read = await Task.WhenAll((pages.ElementAtOrDefault((int)page - 1) ?? []).Select(ReadAsync));
        var accounts = read.Select(one => one.Summary).OfType<AccountSummary>().ToList();
        var byHand = accounts.SelectMany(account => HandVotes.Of(account.Status)).Concat(await votes.AskedAsync());
        var silent = read.Where(one => one.Failure is not null)
            .Select(one => new object?[] { Layout.Link(one.Account), one.Failure })
            .ToList();
        return Html.Of(
            $"""
            {await node}
            {(
                silent.Count == 0
                    ? Html.None
                    : Layout.Table("Accounts that did not answer", ["Account", "Why"], silent, "")
            )}
            {Incidents(accounts, display)}
            {Votes(byHand)}
            {Deliveries(accounts)}
            {(pages.Count < 2 ? Html.None : Pager(page, pages.Count, pages.Sum(some => some.Length)))}
            """
        );
    }

    private static Html Pager(uint page, int pages, int accounts) =>
        Html.Of(
            $"""
            <p>{accounts} accounts have something open. This is page {page} of {pages}, newest first.
            {(page > 1 ? Html.Of($"""<a href="/console?page={page - 1}">Newer</a>""") : Html.None)}
            {(page < pages ? Html.Of($"""<a href="/console?page={page + 1}">Older</a>""") : Html.None)}</p>
            """
        );

    private async Task<(Address Account, AccountSummary? Summary, string? Failure)> ReadAsync(Address account)
    {
        try
        {
            return (account, await grains.Account(account).GetSummaryAsync().WaitAsync(Timeout), null);
        }
        catch (Exception error)
        {
            logger.LogIfUnexpected(error, "reading an account for the console");
            return (account, null, error.Message);
        }
    }
}
