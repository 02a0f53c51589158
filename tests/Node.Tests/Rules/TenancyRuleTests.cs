using Guardian.Grains.Accounts;
using Guardian.Protocol.Answers;

namespace Guardian.Node.Tests.Rules;

public class TenancyRuleTests
{
    [Fact]
    public void Stolen_owner_key_cannot_redirect_the_messages()
    {
        var scene = new Scene();
        var ballot = Contact(scene, "thief@example.org", minutes: 1);
        var voted = new SignedBallot(ballot).With(ballot.Sign(Scene.Owner));

        Assert.Equal(
            GuardianError.BadSignature,
            Refusal(() => scene.Enrol("thief", SignedBallot.Answered(ballot, Scene.Owner)))
        );
        Assert.Equal(GuardianError.AccountTaken, Refusal(() => scene.Enrol("thief", voted)));
        scene.Enrol("wallet", voted);

        Assert.Equal(("wallet", "ada@example.org"), (scene.Record.Tenancy.Tenant, scene.Record.Contact!.Contact.Email));
        Assert.All(scene.Record.Mail.Notices, outgoing => Assert.Equal("ada@example.org", outgoing.Notice.To));
    }

    [Fact]
    public void Forged_votes_do_not_pass_for_the_users_word()
    {
        var scene = new Scene();
        var (ballot, other) = (Contact(scene, "thief@example.org", minutes: 1), scene.Draft(new Freeze()));

        var forged = new SignedBallot(ballot) { Votes = [.. Scene.Guardians.Select(other.Sign)] };

        Assert.Equal(GuardianError.BadSignature, Refusal(() => scene.Enrol("thief", forged)));
    }

    [Fact]
    public void Account_moves_with_the_users_later_word_and_an_earlier_one_cannot_bring_it_back()
    {
        var scene = new Scene();
        var first = scene.Record.Enrolment!;
        Assert.Equal(GuardianError.AccountTaken, Refusal(() => scene.Enrol("other", first)));

        scene.Enrol("other", SignedBallot.Answered(Contact(scene, "new@example.org", minutes: 1), Scene.AnswerKey));

        Assert.Equal("other", scene.Record.Tenancy.Tenant);
        Assert.Equal(GuardianError.AccountTaken, Refusal(() => scene.Enrol("wallet", first)));
    }

    [Fact]
    public void Stranger_who_enrols_first_gains_neither_the_account_nor_a_useful_link()
    {
        var scene = new Scene(enrolled: false);
        var users = Contact(scene, "ada@example.org", minutes: 0);
        scene.Enrol("stranger", new(Contact(scene, "stranger@example.org", minutes: 5)));
        var link = scene.Record.Mail.Notices.Single().Notice.LinkToken!;
        scene.Happens(Scene.Transfer(100));
        var hash = Felt.One;

        Assert.Null(scene.Record.Tenancy.Tenant);
        Assert.Equal(GuardianError.NoSuchIncident, Refusal(scene.Deny));
        Assert.Equal(
            GuardianError.NotEnrolled,
            Refusal(() =>
                scene.Apply(
                    (record, context) => record.Request(scene.Draft(new Freeze()), ref hash, askUser: false, context)
                )
            )
        );
        Assert.Equal(GuardianError.AccountTaken, Refusal(() => scene.Enrol("wallet", new(users))));
        scene.Enrol("wallet", SignedBallot.Answered(users, Scene.AnswerKey));

        Assert.Equal("wallet", scene.Record.Tenancy.Tenant);
        Assert.False(scene.Record.AcceptsLink(link, scene.Now));
        Assert.All(scene.Record.Guardianship.Motions, motion => Assert.True(motion.IsFinished));
    }

    [Fact]
    public void Quorum_that_has_seen_passkeys_proves_an_enrolment_and_the_users_link_goes_on_working()
    {
        var scene = new Scene(enrolled: false);
        var ballot = Contact(scene, "ada@example.org", minutes: 0);
        scene.Enrol("wallet", new(ballot));
        var link = scene.Record.Mail.Notices.Single().Notice.LinkToken!;

        foreach (var key in Scene.Guardians.Take(2))
        {
            Assert.Null(scene.Record.Tenancy.Tenant);
            scene.Apply(
                (record, context) => record.RecordReply(ballot.Hash(), key.PublicKey, new(ballot.Sign(key)), context)
            );
        }

        Assert.Equal("wallet", scene.Record.Tenancy.Tenant);
        Assert.True(scene.Record.AcceptsLink(link, scene.Now));
    }

    [Fact]
    public void Enrolment_that_is_never_proven_is_forgotten()
    {
        var scene = new Scene(enrolled: false);
        scene.Enrol("stranger", new(Contact(scene, "stranger@example.org", minutes: 0)));
        Assert.DoesNotContain(new Effect.Erase(), scene.Record.Effects(scene.Now));

        scene.Wait(TimeSpan.FromHours(2));

        Assert.Equal([new Effect.Erase()], scene.Record.Effects(scene.Now));
    }

    [Fact]
    public void Repeating_the_contact_that_a_guardian_holds_does_not_take_the_account()
    {
        var scene = new Scene(standbyRank: 0);
        var known = scene.Record.Enrolment!;
        var forged = known with { Answer = Answer.Sign(known.Ballot, Scene.Owner) };

        Assert.Equal(GuardianError.AccountTaken, Refusal(() => scene.Enrol("stranger", new(known.Ballot))));
        Assert.Equal(GuardianError.BadSignature, Refusal(() => scene.Enrol("stranger", forged)));
    }

    [Fact]
    public void Removing_ends_the_tenants_own_unproven_enrolment_and_no_others()
    {
        var scene = new Scene(enrolled: false);
        scene.Enrol("wallet", new(Contact(scene, "ada@example.org", minutes: 0)));

        scene.Apply((record, _) => record.Remove("stranger", null));
        Assert.Single(scene.Record.Tenancy.PendingEnrolments);
        scene.Apply((record, _) => record.Remove("wallet", null));
        Assert.Empty(scene.Record.Tenancy.PendingEnrolments);
    }

    private static Ballot Contact(Scene scene, string email, int minutes) =>
        scene.Draft(new SetContact(new(email), scene.Now.AddMinutes(minutes)));

    private static GuardianError Refusal(Action act) => Assert.Throws<GuardianException>(act).Error;
}
