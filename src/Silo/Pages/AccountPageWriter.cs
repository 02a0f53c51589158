using System.Buffers.Text;
using System.Text.Json;
using Guardian.Grains.Notices;
using Guardian.Protocol;
using Guardian.Protocol.Accounts;
using Guardian.Protocol.Actions;
using Guardian.Protocol.Network;
using Guardian.Protocol.Tokens;
using Guardian.Protocol.Words;
using Guardian.Silo.Http;

namespace Guardian.Silo.Pages;

/// <summary>Puts an account's status in the user's words.</summary>
internal sealed class AccountPageWriter(AccountStatus status, NodeSettings settings, Site site, DateTimeOffset now)
{
    private readonly PageText text = PageText.For(status, now);
    private readonly Display display = settings.Display;

    private AccountState Chain => status.Chain;

    public AccountPage Write()
    {
        var (tone, headline, summary) = text.Heading();
        var isOpen = status.Incident?.Stage is IncidentStage.Open or IncidentStage.Undone;
        var recent = status.Motions.Where(motion =>
            motion != text.Awaiting
            && now - motion.StartedAt < TimeSpan.FromDays(1)
            && motion
                is not (
                    { Automatic: true, Stage: MotionStage.Failed }
                    or { Stage: MotionStage.Done, Signed.Ballot.Action: SetContact }
                )
        );
        return new(
            Wording.Short(Chain.Address),
            tone,
            headline,
            summary,
            isOpen || text.Denied.Count > 0
                ? [.. IncidentWords.Causes(status, display.NameOf), .. IncidentWords.Totals(status)]
                : [],
            isOpen || text.Denied.Count > 0 ? [.. Left()] : [],
            text.BalancesTitle,
            [.. status.Headrooms.Select(Safe)],
            isOpen ? Question(status.Incident!) : null,
            text.Awaiting is { } motion ? Answering(motion) : null,
            [.. recent.TakeLast(4).Select(Step)],
            [.. Chain.Proposals.Select(Pending)],
            [.. text.NextSteps()]
        );
    }

    private IEnumerable<AccountPage.Movement> Left() =>
        [
            .. IncidentWords
                .Recent(status)
                .OrderByDescending(outflow => outflow.Amount)
                .Select(outflow => new AccountPage.Movement(
                    Amount(outflow.Token, outflow.Amount),
                    $"to {outflow.To}",
                    Wording.Of(outflow.At),
                    Token.Describe(Chain.ChainId, outflow.Token, outflow.Amount),
                    display.LinkTo(outflow.Transaction)
                )),
            .. status.Allowances.Select(open => new AccountPage.Movement(
                Amount(open.Token, open.Amount),
                $"promised to {open.Spender}",
                "Not yet taken",
                Token.Describe(Chain.ChainId, open.Token, open.Amount),
                null
            )),
        ];

    private string Safe(Headroom headroom) =>
        $"{Amount(headroom.Token, headroom.Balance)} is in the account. {text.Exposure(headroom)}";

    private AccountPage.Choice Question(Incident incident)
    {
        var proposal = Chain
            .Proposals.FirstOrDefault(pending => incident.Causes.Any(cause => cause.Proposal == pending.Id))
            ?.Id;
        var token =
            !text.OffersGrants
            || proposal is not null
            || incident.Causes.All(cause =>
                cause is not { Kind: CauseKind.NearCap or CauseKind.OverCap, Contract: null }
            )
                ? null
                : incident.Causes.Select(cause => cause.Token).FirstOrDefault(token => token is not null)
                    ?? (Chain.Policy.Caps is [var only] ? only.Token : null);
        var unit = Token.Find(Chain.ChainId, token ?? default)?.Symbol ?? "smallest units";
        return new(incident.Number, status.Block, proposal, token, unit);
    }

    private AccountPage.Request Answering(Motion motion)
    {
        var words = BallotWords.Of(motion.Signed.Ballot);
        var votes = motion.Signed.Votes.Count(vote => Chain.PartyOf(vote.Key) == Party.Quorum);
        var progress =
            votes >= Chain.Guardians.Quorum
                ? "The guardians have agreed. Finish this in your wallet, with your own key."
                : $"{votes} of the {Chain.Guardians.Quorum} guardians needed {(votes == 1 ? "has" : "have")} your "
                    + "answer.";
        return new(
            words.Title,
            words.Lines,
            progress,
            [
                .. Chain.Guardians.Keys.Select(key =>
                    GuardianState(motion, key, canAnswer: votes < Chain.Guardians.Quorum)
                ),
            ]
        );
    }

    private AccountPage.Step Step(Motion motion)
    {
        var (state, tone) = motion.Stage switch
        {
            MotionStage.Voting => ("Guardians are voting", Tone.Working),
            MotionStage.Relaying when motion.Obstacle is not null => ("Not sent yet", Tone.Alarm),
            MotionStage.Relaying => ("Sending the votes to the chain", Tone.Working),
            MotionStage.Done => ("Done", Tone.Safe),
            _ => ($"Failed. {motion.Failure}", Tone.Alarm),
        };
        var title = BallotWords.Of(Chain.ChainId, motion.Signed.Ballot.Action).Title;
        return new(
            title,
            state,
            tone,
            [.. Chain.Guardians.Keys.Select(key => GuardianState(motion, key, canAnswer: false))]
        );
    }

    private AccountPage.GuardianState GuardianState(Motion motion, PublicKey key, bool canAnswer)
    {
        var peer = settings.Peers.FirstOrDefault(peer => peer.Key == key);
        var name = display.GuardianNames.GetValueOrDefault(key) ?? $"Guardian {Wording.Short(key)}";
        if (motion.Signed.Votes.Any(vote => vote.Key == key))
            return new(name, "voted", null);

        var reply = motion.Abstentions.FirstOrDefault(abstention => abstention.Guardian == key);
        var page = key == settings.Identity.Key ? site.Url : peer?.PageUrl;
        if (canAnswer && page is not null && reply?.Kind == AbstentionKind.NeedsAnswer)
        {
            var request = JsonSerializer.SerializeToUtf8Bytes(
                new AnswerRequest(motion.Signed.Ballot, settings.Identity.Key),
                ProtocolJson.Options
            );
            return new(name, "waiting for you", new(page, $"answer#{Base64Url.EncodeToString(request)}"));
        }

        // A guardian's own words are not shown: they could tell the user to do anything.
        return new(
            name,
            reply?.Kind switch
            {
                AbstentionKind.Unreachable => "offline",
                _ when motion.Stage != MotionStage.Voting => "not needed",
                AbstentionKind.NeedsAnswer => "needs your answer",
                AbstentionKind.VotesByHand => "votes by hand",
                AbstentionKind.Refused => "declined",
                _ => "being asked",
            },
            null
        );
    }

    private AccountPage.Pending Pending(Proposal proposal)
    {
        var words = BallotWords.Of(Chain.ChainId, proposal.Change);
        var canceling = status.Motions.Any(motion =>
            !motion.IsFinished && motion.Signed.Ballot.Action == new CancelProposal(proposal.Party, proposal.Id)
        );
        return new(
            proposal.Id,
            words.Title,
            [
                .. words.Lines,
                $"Proposed by {Wording.Of(proposal.Party)}. It can take effect on {Wording.Of(proposal.ReadyAt)}.",
            ],
            !canceling
        );
    }

    private string Amount(Address token, Amount amount) => Token.Rounded(Chain.ChainId, token, amount);
}
