namespace Guardian.Contract.Tests.Promises;

/// <summary>
/// P2, and the part of P3 that is about keys. It keeps its own record of who proposed what, and when.
/// </summary>
internal sealed class ControlMonitor
{
    private readonly Dictionary<Party, Proposed> proposals = [];

    /// <summary>Returns the change that the step put in force, if any.</summary>
    public Change? Check(Step step)
    {
        CheckThatRecoveryGoesOn(step);
        var applied =
            step.Done is MakeChange make ? Made(step, make.Change)
            : step is { Error: null, Move.Completes: { } party } ? Completed(step, party)
            : null;

        var expected = step.Before.Settings.Select(setting =>
            setting.GetType() == applied?.GetType() ? applied : setting
        );
        step.Require(
            expected
                .Zip(step.After.Settings)
                .All(pair => Calldata.Of(pair.First).Value.SequenceEqual(Calldata.Of(pair.Second).Value)),
            "P2 and P3: keys, guardians, policy and code change only as was voted or proposed"
        );
        if (applied is null && step.After.State.Signer != step.Before.State.Signer)
        {
            step.Require(step.ByQuorum, "P2: only the quorum rotates");
            step.Require(
                step.After.State.Signer == step.Before.State.Recovery,
                "P3: a rotation is to the user's own recovery key"
            );
        }

        Record(step, applied);
        return applied;
    }

    private static string PromiseAgainst(Party party) => party == Party.Quorum ? "P3" : "P2";

    private static Change Made(Step step, Change change)
    {
        step.Require(step.ByTwoParties, $"{(step.ByQuorum ? "P3" : "P2")}: one party changes nothing at once");
        return change;
    }

    private Change Completed(Step step, Party party)
    {
        var proposed = Pending(party, step.Time);
        step.Require(
            proposed is not null,
            $"{PromiseAgainst(party)}: a cancelled, void or expired proposal never completes"
        );
        step.Require(
            step.Time >= proposed!.ReadyAt,
            $"{PromiseAgainst(party)}: one party's change takes the whole security period"
        );
        return proposed.Change;
    }

    private void CheckThatRecoveryGoesOn(Step step)
    {
        var (state, escape) = (step.Before.State, Pending(Party.Quorum, step.Time));
        var due = step.Move.Action switch
        {
            Freeze => step.Guardians > 0,
            Rotate => step.ByQuorum && !state.Recovery.IsZero && !state.IsRotated,
            Propose { Party: Party.Quorum } => step.ByQuorum,
            _ => step.Move.Completes == Party.Quorum && step.Time >= escape?.ReadyAt,
        };
        step.Require(!due || step.Error is null, "P2: nothing that the owner key did stops the guardians");
        if (escape is null)
            return;

        var veto = step.ByRecovery || (step.ByOwner && step.Guardians > 0);
        if (step.Move.Action is CancelProposal { Party: Party.Quorum } && veto)
        {
            step.Require(
                step.Error is null,
                "P3: the recovery key, or the owner with one guardian, cancels the quorum's escape"
            );
        }

        if (step is { ByOwner: true, ByRecovery: false, Guardians: 0 })
        {
            step.Require(
                step.After.State.ProposalOf(Party.Quorum) is not null,
                "P2: the owner key alone cannot cancel the quorum's escape"
            );
            step.Require(step.Done is not Propose, "P2: the quorum's escape bars the owner's proposals");
        }
    }

    private void Record(Step step, Change? applied)
    {
        if (applied is not null || step.Done is Rotate)
            proposals.Clear();
        if (step.Done is CancelProposal cancel)
            proposals.Remove(cancel.Party);
        if (step.Done is not Propose propose)
            return;

        step.Require(
            step.By(propose.Party),
            "P2: a party proposes only in its own name, and a displaced key not at all"
        );
        var period = step.Before.State.Policy.SecurityPeriod;
        proposals[propose.Party] = new(propose.Change, step.Time + period, step.Time + 2 * period);
        if (propose.Party == Party.Quorum)
            proposals.Remove(Party.Owner);
    }

    private Proposed? Pending(Party party, DateTimeOffset now) =>
        proposals.GetValueOrDefault(party) is { } proposed && now < proposed.ExpiresAt ? proposed : null;

    private sealed record Proposed(Change Change, DateTimeOffset ReadyAt, DateTimeOffset ExpiresAt);
}
