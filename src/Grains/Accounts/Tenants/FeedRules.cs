using System.Collections.Immutable;
using Guardian.Grains.Feeds;
using Guardian.Protocol.Network;

namespace Guardian.Grains.Accounts;

/// <summary>
/// Derives the feed's events by comparing a record with the stored one. They are saved in the same write, and stay
/// queued until the feed has them.
/// </summary>
internal static class FeedRules
{
    public static AccountRecord QueueFeedEvents(this AccountRecord record, AccountRecord? before, RuleContext context)
    {
        List<Announcement> events = [];
        void Add(string? tenant, FeedEvent happened) =>
            events.Add(
                new(Convert.ToHexStringLower(context.NextRandomBytes()[..16]), tenant ?? IFeedGrain.NoTenant, happened)
            );
        FeedEvent Of(string kind) => new(0, record.Chain.Address, context.Now, kind);

        var moved = before?.Tenancy.Tenant != record.Tenancy.Tenant;
        if (moved && before?.Tenancy.Tenant is { } old)
            Add(old, Of(FeedKinds.Removed));
        if (moved && record.Tenancy.Tenant is not null)
            Add(record.Tenancy.Tenant, Of(FeedKinds.Enrolled));
        if (!record.IsAbandoned)
        {
            foreach (var happened in Changes(record, before, moved && record.Tenancy.Tenant is not null, Of))
                Add(record.Tenancy.Tenant, happened);
        }

        return events.Count == 0 ? record : record.WithFeedQueue(record.Tenancy.FeedQueue.AddRange(events));
    }

    public static AccountRecord RemoveFeedEvents(this AccountRecord record, IReadOnlyList<Announcement> stored) =>
        record.WithFeedQueue(record.Tenancy.FeedQueue.RemoveAll(waiting => stored.Any(one => one.Key == waiting.Key)));

    private static AccountRecord WithFeedQueue(this AccountRecord record, ImmutableList<Announcement> queue) =>
        record with
        {
            Tenancy = record.Tenancy with { FeedQueue = queue },
        };

    /// <param name="isNew">A new tenant also hears of what was under way before it.</param>
    private static IEnumerable<FeedEvent> Changes(
        AccountRecord record,
        AccountRecord? before,
        bool isNew,
        Func<string, FeedEvent> of
    )
    {
        var (now, then) = (record.Chain, isNew ? null : before?.Chain);
        if (record.Incident is { } incident && (isNew ? record.Causes.Count > 0 : Differs(incident, before?.Incident)))
        {
            yield return of(FeedKinds.Incident) with
            {
                Incident = incident,
            };
        }

        if (then is not null && then.Epoch != now.Epoch)
            yield return of(FeedKinds.NewEpoch);
        if (now.IsFrozen != (then?.IsFrozen == true))
            yield return of(now.IsFrozen ? FeedKinds.Frozen : FeedKinds.Unfrozen);

        var pending = then?.Proposals ?? [];
        foreach (var ended in pending.ExceptBy(now.Proposals.Select(other => other.Id), proposal => proposal.Id))
            yield return of(FeedKinds.ProposalEnded) with
            {
                Proposal = ended,
            };
        foreach (var begun in now.Proposals.ExceptBy(pending.Select(other => other.Id), proposal => proposal.Id))
            yield return of(FeedKinds.Proposed) with
            {
                Proposal = begun,
            };

        foreach (var motion in record.Guardianship.Motions)
        {
            var old = before?.Guardianship.Motions.Find(other => other.Hash == motion.Hash);
            if (
                old is null
                || (motion.AwaitsAnswer && !old.AwaitsAnswer)
                || (old.Stage != motion.Stage && (old.IsFinished || motion.IsFinished))
            )
                yield return of(FeedKinds.Motion) with
                {
                    Motion = motion,
                };
        }
    }

    private static bool Differs(Incident incident, Incident? old) =>
        (incident.Number, incident.Stage) != (old?.Number, old?.Stage)
        || incident.Causes.Any(cause => !old!.Causes.Any(cause.IsLike));
}
