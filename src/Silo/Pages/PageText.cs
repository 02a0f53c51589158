using Guardian.Protocol.Accounts;
using Guardian.Protocol.Network;

namespace Guardian.Silo.Pages;

/// <summary>The sentences of the account's page that depend on whether anything is enforced.</summary>
internal abstract class PageText(AccountStatus status)
{
    public abstract string BalancesTitle { get; }

    /// <summary>Whether "it was me" can also ask for more headroom.</summary>
    public abstract bool OffersGrants { get; }

    public IReadOnlyList<Cause> Denied =>
        status.Incident is { Stage: IncidentStage.Denied or IncidentStage.Open } incident
            ? [.. incident.Causes.Where(cause => cause.Denied)]
            : [];

    /// <summary>The latest motion that needs the user. Anyone can start one, so the page shows all that it does.</summary>
    public Motion? Awaiting =>
        status.Motions.LastOrDefault(motion =>
            motion is { Stage: MotionStage.Voting, Signed.Answer: null } && (!motion.Automatic || motion.AwaitsAnswer)
        );

    protected AccountStatus Status => status;

    public static PageText For(AccountStatus status, DateTimeOffset now) =>
        status.WatchOnly ? new WatchOnlyPageText(status) : new GuardedPageText(status, now);

    public abstract (Tone Tone, string Headline, string Summary) Heading();

    /// <summary>How much of a balance a thief could still take.</summary>
    public abstract string Exposure(Headroom headroom);

    public abstract IEnumerable<string> NextSteps();
}
