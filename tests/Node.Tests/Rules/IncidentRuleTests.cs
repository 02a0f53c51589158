using System.Text.Json;
using Guardian.Grains.Accounts;
using Guardian.Grains.Kinds.Guarded;
using Guardian.Protocol;
using Guardian.Protocol.Contract;

namespace Guardian.Node.Tests.Rules;

public sealed class IncidentRuleTests
{
    [Fact]
    public void Incident_opens_at_the_alert_share_and_not_below()
    {
        var scene = new Scene();
        scene.Happens(Scene.Transfer(79));
        Assert.Null(scene.Record.Incident);
        scene.Happens(Scene.Transfer(1));
        Assert.Equal(CauseKind.NearCap, Assert.Single(scene.Record.Causes).Kind);
    }

    [Fact]
    public void Block_delivered_twice_counts_once()
    {
        var scene = new Scene();
        scene.Deliver(scene.Happens(Scene.Transfer(50)));
        Assert.Single(scene.Record.Ledger.Latest);
        Assert.Null(scene.Record.Incident);
    }

    [Fact]
    public void Transfer_event_of_a_contract_that_is_not_a_guarded_token_counts_for_nothing()
    {
        var scene = new Scene();
        scene.Happens(
            new Grains.Following.AccountTransaction(0x7u)
            {
                Tokens = [new(new(0x666u), IsApproval: false, scene.Chain.Address, Thief.Address, 1000u)],
            }
        );
        Assert.Empty(scene.Record.Ledger.Latest);
        Assert.Null(scene.Record.Incident);
    }

    [Fact]
    public void It_was_me_covers_only_what_the_user_was_shown()
    {
        var scene = new Scene();
        var shown = scene.Happens(Scene.Transfer(80)).Block;
        scene.Happens(Scene.Transfer(20));

        scene.Submit(SignedBallot.Answered(scene.Draft(new Confirm()).Confirming(shown, Felt.One), Scene.AnswerKey));
        Assert.Equal(IncidentStage.Open, scene.Record.Incident!.Stage);

        Assert.Throws<GuardianException>(() =>
            scene.Submit(
                SignedBallot.Answered(scene.Draft(new Confirm()).Confirming(scene.Block + 1, Felt.One), Scene.AnswerKey)
            )
        );
        scene.Submit(
            SignedBallot.Answered(scene.Draft(new Confirm()).Confirming(scene.Block, Felt.One), Scene.AnswerKey)
        );
        Assert.Equal(IncidentStage.Confirmed, scene.Record.Incident!.Stage);
    }

    [Fact]
    public void It_was_me_about_spending_does_not_confirm_a_thiefs_proposal()
    {
        var scene = new Scene();
        var proposal = new Proposal(Party.Owner, 0xaau, scene.Now.AddDays(3), scene.Now.AddDays(6), new NewCode(1u));
        scene.Chain = scene.Chain with { Proposals = [proposal] };
        scene.Happens(
            Scene.Transfer(90),
            Scene.Signed(
                Scene.Owner,
                new AccountEvent.Proposed(proposal.Id, proposal.Party, proposal.Change, proposal.ReadyAt)
            )
        );

        scene.Submit(
            SignedBallot.Answered(scene.Draft(new Confirm()).Confirming(scene.Block, Felt.One), Scene.AnswerKey)
        );
        scene.Wait(TimeSpan.FromHours(60));

        Assert.Contains(new CancelProposal(Party.Owner, proposal.Id), scene.Defences);
    }

    [Fact]
    public void Freeze_alone_never_causes_another()
    {
        var scene = new Scene();
        scene.Happens(Scene.Signed(Scene.Owner, new AccountEvent.Frozen(scene.Now.AddDays(3))));
        scene.Wait(TimeSpan.FromDays(10));
        Assert.Equal(CauseKind.Freeze, Assert.Single(scene.Record.Causes).Kind);
        Assert.Empty(scene.Defences);
    }

    [Fact]
    public void Not_me_about_a_guardians_freeze_rotates_nothing()
    {
        var scene = new Scene();
        scene.Happens(Scene.Signed(Scene.Guardians[0], new AccountEvent.Frozen(scene.Now.AddDays(3))));
        scene.Deny();
        Assert.Equal(Scene.Guardians[0].PublicKey, Assert.Single(scene.Record.Causes).Key);
        Assert.Empty(scene.Defences);
    }

    [Fact]
    public void Rotation_waits_for_no_one_and_a_stalled_one_adds_a_freeze()
    {
        var scene = new Scene();
        scene.Happens(Scene.Transfer(100));
        scene.Deny();
        Assert.Equal([new Rotate()], scene.Defences);

        // It is still in the queue for the guardians.
        scene.Wait(TimeSpan.FromSeconds(6));
        Assert.Equal([new Rotate()], scene.Defences);

        var down = Grains.Guardians.GuardianReply.No(AbstentionKind.Unreachable, "It is down.");
        scene.Apply(
            (record, context) =>
                record.RecordReply(record.Guardianship.Motions[^1].Hash, Scene.Guardians[0].PublicKey, down, context)
        );
        scene.Wait(TimeSpan.FromSeconds(4));
        Assert.Equal([new Rotate()], scene.Defences);
        scene.Wait(TimeSpan.FromSeconds(2));
        Assert.Equal([new Rotate(), new Freeze()], scene.Defences);
    }

    [Fact]
    public void Freeze_is_not_lifted_while_a_thiefs_allowance_can_be_revoked_and_a_broken_token_does_not_hold_it_for_ever()
    {
        var scene = new Scene();
        scene.Allowances.Add(new(Scene.Token, Thief.Address, 90u));
        scene.Happens(
            Scene.Transfer(90) with
            {
                Tokens = [new(Scene.Token, IsApproval: true, scene.Chain.Address, Thief.Address, 90u)],
            }
        );
        scene.Deny();
        scene.Chain = scene.Chain with { FrozenUntil = scene.Now.AddDays(3) };
        scene.Wait(TimeSpan.Zero);
        var ballot = scene.Draft(new Unfreeze());
        scene.Submit(new SignedBallot(ballot).With(ballot.Sign(Scene.Owner)).With(ballot.Sign(Scene.Recovery)));

        Assert.Contains(new Effect.Revoke(Scene.Token, Thief.Address), scene.Record.Effects(scene.Now));
        Assert.DoesNotContain(new Effect.Relay(ballot.Hash()), scene.Record.Effects(scene.Now));
        scene.Apply((record, _) => record.TriedToRevoke(Scene.Token, Thief.Address));
        Assert.Contains(new Effect.Relay(ballot.Hash()), scene.Record.Effects(scene.Now));
    }

    [Fact]
    public void Lying_guardians_vote_is_not_counted_and_delays_no_other()
    {
        var scene = new Scene();
        scene.Happens(Scene.Transfer(100));
        scene.Deny();
        var (ballot, liar) = (scene.Record.Guardianship.Motions[^1].Signed.Ballot, Scene.Guardians[0]);
        void RecordReply(PrivateKey guardian, Vote vote) =>
            scene.Apply((record, context) => record.RecordReply(ballot.Hash(), guardian.PublicKey, new(vote), context));

        RecordReply(Scene.Guardians[1], ballot.Sign(Scene.Guardians[1]));
        RecordReply(liar, scene.Draft(new Rotate()).Sign(liar));
        RecordReply(liar, ballot.Sign(Scene.Owner));
        Assert.Equal(
            (MotionStage.Voting, 1),
            (scene.Record.Guardianship.Motions[^1].Stage, scene.Record.Guardianship.Motions[^1].Signed.Votes.Count)
        );

        RecordReply(Scene.Guardians[2], ballot.Sign(Scene.Guardians[2]));
        Assert.Equal(MotionStage.Relaying, scene.Record.Guardianship.Motions[^1].Stage);
    }

    [Fact]
    public void Quorum_cannot_vouch_to_a_guardian_for_its_own_escape()
    {
        var scene = new Scene(standbyRank: 0);
        var escape = new Proposal(
            Party.Quorum,
            0xaau,
            scene.Now.AddDays(3),
            scene.Now.AddDays(6),
            new NewOwnerKey(new(9u))
        );
        scene.Chain = scene.Chain with { Proposals = [escape] };
        scene.Happens(
            Scene.Signed(
                Scene.Guardians[1],
                new AccountEvent.Proposed(escape.Id, escape.Party, escape.Change, escape.ReadyAt)
            )
        );
        var ballot = scene.Draft(new Confirm(escape.Id)).Confirming(scene.Block, Felt.One);
        var vouched = new SignedBallot(ballot)
        {
            Votes = [ballot.Sign(Scene.Guardians[1]), ballot.Sign(Scene.Guardians[2])],
        };

        scene.Apply(
            (record, context) => record.ReceiveEndorsement(vouched, ballot.Hash(), answeredHere: false, context)
        );
        Assert.Empty(scene.Record.Mail.Notices);
        scene.Wait(TimeSpan.FromMinutes(6));

        Assert.Equal("Was this you?", Assert.Single(scene.Record.Mail.Notices).Notice.Title);
    }

    [Fact]
    public void Link_expires_and_dies_with_its_address()
    {
        var scene = new Scene();
        scene.Happens(Scene.Transfer(100));
        var token = Assert.Single(scene.Record.Mail.Notices).Notice.LinkToken!;

        Assert.True(scene.Record.AcceptsLink(token, scene.Now.AddDays(7)));
        Assert.False(scene.Record.AcceptsLink(token, scene.Now.AddDays(7).AddSeconds(1)));
        scene.Submit(
            SignedBallot.Answered(
                scene.Draft(new SetContact(new("new@example.org"), scene.Now.AddSeconds(1))),
                Scene.AnswerKey
            )
        );
        Assert.False(scene.Record.AcceptsLink(token, scene.Now));
    }

    [Fact]
    public void Duplicate_of_a_notice_is_dropped_and_one_whose_consumer_died_is_not()
    {
        var scene = new Scene();
        scene.Happens(Scene.Transfer(100));
        var id = scene.Record.Mail.Notices[0].Notice.Id;
        bool LeaseNotice()
        {
            var leased = false;
            scene.Apply((record, context) => record.LeaseNotice(id, context, out leased));
            return leased;
        }

        Assert.Equal((true, false), (LeaseNotice(), LeaseNotice()));
        scene.Wait(TimeSpan.FromMinutes(1));
        Assert.True(LeaseNotice());
        scene.Apply((record, context) => record.ReportDelivery(id, failure: null, context));
        scene.Wait(TimeSpan.FromMinutes(1));
        Assert.False(LeaseNotice());
    }

    [Fact]
    public void Record_does_not_grow_with_the_number_of_transfers()
    {
        var scene = new Scene();
        int SizeAfter(int transfers)
        {
            scene.Happens([.. Enumerable.Repeat(Scene.Transfer(1), transfers)]);
            return JsonSerializer.Serialize(scene.Record, ProtocolJson.Options).Length;
        }

        var early = SizeAfter(1000);
        Assert.InRange(SizeAfter(5000), early, early + 100);
    }
}
