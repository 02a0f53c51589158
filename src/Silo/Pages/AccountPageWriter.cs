using System.Buffers.Text;
using System.Text.Json;
using Guardian.Protocol;
using Guardian.Protocol.Accounts;
using Guardian.Protocol.Actions;
using Guardian.Protocol.Network;
using Guardian.Protocol.Tokens;
using Guardian.Protocol.Words;
using Guardian.Silo.Http;

namespace Guardian.Silo.Pages;

/// <summary>Puts an account's status in the user's words. It says "safe" only of what the chain shows.</summary>
internal sealed class AccountPageWriter(AccountStatus status, NodeSettings settings, Site site, DateTimeOffset now)
{
    private AccountState Chain => status.Chain;

    private IReadOnlyList<Cause> Denied =>
        status.Incident is { Stage: IncidentStage.Denied or IncidentStage.Open } incident
            ? [.. incident.Causes.Where(cause => cause.Denied)]
            : [];

    /// <summary>
    /// The latest motion that needs the user. Anyone can ask for one, so the page shows all that it does.
    /// </summary>
    private Motion? Awaiting =>
        status.Motions.LastOrDefault(motion =>
            motion is { Stage: MotionStage.Voting, Automatic: false, Signed.Answer: null }
        );

    public AccountPage Write()
    {
        var (tone, headline, summary) = Heading();
        var isOpen = status.Incident?.Stage is IncidentStage.Open or IncidentStage.Undone;
        var recent = status.Motions.Where(motion =>
            motion != Awaiting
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
            isOpen || Denied.Count > 0 ? [.. IncidentWords.Causes(status), .. IncidentWords.Totals(status)] : [],
            isOpen || Denied.Count > 0 ? [.. Left()] : [],
            status.WatchOnly ? "What is left" : "What is still safe",
            [.. status.Headrooms.Select(Safe)],
            isOpen ? Question(status.Incident!) : null,
            Awaiting is { } motion ? Answering(motion) : null,
            [.. recent.TakeLast(4).Select(Step)],
            [.. Chain.Proposals.Select(Pending)],
            [.. Next()]
        );
    }

    private (Tone, string Headline, string Summary) Heading()
    {
        if (status.WatchOnly)
        {
            return status.Incident?.Stage is IncidentStage.Open or IncidentStage.Undone
                    ? (Tone.Alarm, "Was this you?", IncidentWords.NothingEnforced)
                : Denied.Count > 0 ? (Tone.Alarm, "Move your funds now", IncidentWords.NothingEnforced)
                : (Tone.Working, "Nothing needs your answer", IncidentWords.NothingEnforced);
        }

        if (Awaiting is not null)
        {
            return (
                Tone.Working,
                "Your guardians need your answer",
                "Each guardian checks for itself that this is you."
            );
        }

        if (status.Incident?.Stage == IncidentStage.Open)
        {
            return (
                Tone.Alarm,
                "Was this you?",
                IncidentWords.Silence(status).FirstOrDefault() ?? "Nothing changes until you choose."
            );
        }

        if (status.Incident?.Stage == IncidentStage.Undone)
        {
            return (
                Tone.Alarm,
                "Was this you?",
                "The chain has dropped it, so nothing left. But it was signed with your key, and could be sent again."
            );
        }

        if (Denied.Count > 0)
        {
            var spenderDenied = Denied.Any(cause => cause.Key == Chain.Owner || cause.Key == Chain.Signer);
            var canSpend = !Chain.IsFrozen && Denied.Any(cause => cause.Key == Chain.Signer);
            return
                canSpend
                || (spenderDenied && status.Allowances.Count > 0)
                || Chain.Proposals.Any(proposal => Denied.Any(cause => cause.Proposal == proposal.Id))
                ? (
                    Tone.Working,
                    "Protecting your account",
                    "Your guardians are acting now. They carry on if you close this page."
                )
                : (
                    Tone.Safe,
                    "Your account is safe",
                    Chain.IsRotated && !Denied.Any(cause => cause.Key == Chain.Signer) ? "The stolen key is locked out."
                    : Chain.FrozenUntil is { } until
                        ? $"It is frozen until {Wording.Of(until)}, so nothing can be spent."
                    : "What that key started has been stopped."
                );
        }

        if (status.Motions.Any(motion => !motion.IsFinished))
            return (Tone.Working, "Your guardians are voting", "They carry on if you close this page.");
        return Chain.Proposals.Count > 0
                ? (Tone.Working, "A change to your account is pending", "If it is not yours, cancel it.")
            : status.Incident?.Stage == IncidentStage.Confirmed
                ? (Tone.Safe, "Thank you. It was you", "No key has changed.")
            : (Tone.Safe, "Your account is safe", "Nothing needs your answer.");
    }

    private IEnumerable<AccountPage.Movement> Left() =>
        [
            .. IncidentWords
                .Recent(status)
                .OrderByDescending(outflow => outflow.Amount)
                .Select(outflow => new AccountPage.Movement(
                    Amount(outflow.Token, outflow.Amount),
                    $"to {outflow.To}",
                    Wording.Of(outflow.At)
                )),
            .. status.Allowances.Select(open => new AccountPage.Movement(
                Amount(open.Token, open.Amount),
                $"promised to {open.Spender}",
                "Not yet taken"
            )),
        ];

    private string Safe(Headroom headroom)
    {
        var more =
            status.WatchOnly ? "Whoever holds its key can move all of it."
            : Chain.IsFrozen ? "None of it can be spent while the account is frozen."
            : headroom.Available.IsZero
                ? $"No more can be spent{(headroom.ReturnsAt is { } at ? $" before {Wording.Of(at)}" : "")}."
            : $"At most {Amount(headroom.Token, Starknet.Amount.Min(headroom.Available, headroom.Balance))} of it can "
                + "be spent for now.";
        return $"{Amount(headroom.Token, headroom.Balance)} is in the account. {more}";
    }

    private AccountPage.Choice Question(Incident incident)
    {
        var proposal = Chain
            .Proposals.FirstOrDefault(pending => incident.Causes.Any(cause => cause.Proposal == pending.Id))
            ?.Id;
        var token =
            status.WatchOnly
            || proposal is not null
            || incident.Causes.All(cause => cause.Kind is not (CauseKind.NearCap or CauseKind.OverCap))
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
        var name = peer?.Name ?? $"Guardian {Wording.Short(key)}";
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

    private IEnumerable<string> Next()
    {
        if (status.WatchOnly)
        {
            if (Denied.Count > 0)
            {
                yield return "From a device that you trust, send all that is left to a new account, and revoke open "
                    + "allowances.";
            }

            yield break;
        }

        var (owner, recovery) = (
            Denied.Any(cause => cause.Key == Chain.Owner),
            Denied.Any(cause => cause.Key == Chain.Recovery && !cause.Key.IsZero)
        );
        if (recovery && Awaiting?.Signed.Ballot.Action is Rotate)
        {
            yield return "If it was you who froze the account with your recovery key, confirm above to lock the owner "
                + "key out. If not, confirm nothing.";
            yield break;
        }

        if (owner)
        {
            yield return "Stop using the device that held your owner key, and make a new key on one that you trust.";
            yield return Chain.Recovery.IsZero || recovery
                ? $"In your wallet, ask the guardians to recover the account to that key. It takes "
                    + $"{Wording.Of(Chain.Policy.SecurityPeriod)}, and the account stays frozen meanwhile."
                : "In your wallet, set it as the owner key, using your recovery key. That lifts the freeze.";
        }

        if (recovery)
            yield return "Make a new recovery key, and set it in your wallet with your owner key and your guardians.";
        if (Denied.Any(cause => cause.Party == Party.Quorum))
        {
            yield return "In your wallet, replace the guardians who did this. Your recovery key, or your owner key "
                + "with any one guardian, cancels their recovery.";
        }
    }

    private string Amount(Address token, Amount amount) => Token.Describe(Chain.ChainId, token, amount);
}
