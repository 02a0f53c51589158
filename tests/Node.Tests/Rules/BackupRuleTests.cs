using Guardian.Grains.Accounts;

namespace Guardian.Node.Tests.Rules;

public sealed class BackupRuleTests
{
    [Theory]
    [InlineData(0, 8)]
    [InlineData(1, 10)]
    [InlineData(15, 12)]
    public void Guardian_leaves_a_lock_to_the_wallet_for_a_few_seconds_and_then_gathers_the_votes(int rank, int seconds)
    {
        var scene = VotedFor(new Rotate(), rank);

        scene.Wait(TimeSpan.FromSeconds(seconds - 0.1));
        Assert.Empty(scene.Record.Effects(scene.Now).OfType<Effect.RequestVote>());
        scene.Wait(TimeSpan.FromSeconds(0.1));

        Assert.Equal(2, scene.Record.Effects(scene.Now).OfType<Effect.RequestVote>().Count());
    }

    [Fact]
    public void Guardian_drops_a_lock_once_the_user_says_it_was_me()
    {
        var scene = VotedFor(new Freeze(), rank: 0);

        scene.Apply((record, _) => record.ConfirmThrough(scene.Block));
        scene.Wait(TimeSpan.FromSeconds(20));

        Assert.Empty(scene.Record.Effects(scene.Now).OfType<Effect.Relay>());
    }

    [Fact]
    public void Peer_cannot_make_a_guardian_send_one_lock_many_times()
    {
        var scene = VotedFor(new Freeze(), rank: 0);
        for (var i = 0; i < 5; i++)
            Vote(scene, new Freeze(), rank: 0);

        scene.Wait(TimeSpan.FromSeconds(20));

        Assert.Single(scene.Record.Effects(scene.Now).OfType<Effect.Relay>());
    }

    private static Scene VotedFor(AccountAction action, int rank)
    {
        var scene = new Scene(standbyRank: rank);
        scene.Happens(Scene.Transfer(100));
        Vote(scene, action, rank);
        return scene;
    }

    private static void Vote(Scene scene, AccountAction action, int rank)
    {
        var ballot = scene.Draft(action);
        var voted = new SignedBallot(ballot).With(ballot.Sign(Scene.Guardians[0]));
        scene.Apply((record, context) => record.BackUp(voted, ballot.Hash(), answered: false, rank, context));
    }
}
