using Guardian.Grains;
using Guardian.Grains.Guardians;
using Guardian.Grains.Notices;
using Guardian.Protocol.Network;
using Guardian.Protocol.Tokens;
using Guardian.Protocol.Words;
using Guardian.Silo.Api;

namespace Guardian.Silo.Operating;

/// <summary>One account in the console. Where its user is reached is not shown.</summary>
internal sealed class AccountView(IGrainFactory grains, FeedStore feeds, Display display, TimeProvider clock)
{
    private const int MaxEvents = 200;

    /// <summary>Null when the account is not enrolled.</summary>
    public async Task<Html?> WriteAsync(Address address)
    {
        if (await grains.Account(address).GetSummaryAsync() is not { Status: { Chain: var chain } status } account)
            return null;

        var events = await feeds.TimelineAsync(address, MaxEvents);
        var now = BallotValidity.Later(chain.Now, clock.GetUtcNow());
        var charts = status.Headrooms.Select(headroom =>
            Layout.Section(
                $"{Token.Name(chain.ChainId, headroom.Token)} against the cap",
                new OutflowChart(chain, headroom, account.Hours, events, now).Draw()
            )
        );
        var timeline = events
            .Select(happened => (happened.At, Words: Describe(happened, chain.ChainId)))
            .Concat(
                status.Outflows.Select(outflow =>
                    (
                        outflow.At,
                        Words: $"{Token.Brief(chain.ChainId, outflow.Token, outflow.Amount)} went to "
                            + $"{Wording.Short(outflow.To)}."
                    )
                )
            )
            .OrderByDescending(entry => entry.At)
            .Select(entry => new object?[] { Wording.Of(entry.At), entry.Words });
        var standing =
            status.WatchOnly ? Layout.State(false, "Watch-only: nothing is enforced")
            : chain.FrozenUntil is { } until ? Layout.State(false, $"Frozen until {Wording.Of(until)}")
            : Layout.State(true, "Guarded");
        return Html.Of(
            $"""
            <p class="code address">{address}</p>
            <p>{standing}{(chain.IsRotated ? " · rotated to the recovery key" : "")}
            · {(account.Tenant is { } tenant ? $"enrolled by {tenant}" : "no wallet of this node has it")}
            {(
                status.WatchOnly
                    ? ""
                    : $"· {chain.Guardians.Quorum} of {Wording.Count(chain.Guardians.Keys.Count, "guardian")}"
            )}
            · last read {Wording.Of(chain.Now)}</p>
            {charts}
            {OverviewPage.Incidents([account], display)}
            {OverviewPage.Votes(HandVotes.Of(status))}
            {OverviewPage.Deliveries([account])}
            {Layout.Table("Timeline", ["When", "What"], timeline, "Nothing in the last 30 days.")}
            """
        );
    }

    private static string Describe(FeedEvent happened, Felt chainId) =>
        happened switch
        {
            { Incident: { } incident } => $"Incident {incident.Number}: "
                + incident.Stage switch
                {
                    IncidentStage.Open => "the user is asked \"was this you?\"",
                    IncidentStage.Denied => "the user said \"not me\".",
                    IncidentStage.Confirmed => "the user said \"it was me\".",
                    IncidentStage.Resolved => "resolved.",
                    _ => "the chain undid its cause.",
                },
            { Motion: { } motion } => $"{BallotWords.Of(motion.Signed.Ballot).Title}: "
                + motion.Stage switch
                {
                    MotionStage.Done => "done.",
                    MotionStage.Failed => $"failed. {motion.Failure}",
                    _ => "put to the guardians.",
                },
            { Proposal: { } proposal } => $"{BallotWords.Of(chainId, proposal.Change).Title}: "
                + (
                    happened.Kind == FeedKinds.Proposed
                        ? $"proposed by {Wording.Of(proposal.Party)}, due {Wording.Of(proposal.ReadyAt)}."
                        : "no longer pending."
                ),
            { Kind: FeedKinds.NewEpoch } => "Its signer, keys, guardians, policy or code changed.",
            _ => $"{Wording.Sentence(happened.Kind)}.",
        };
}
