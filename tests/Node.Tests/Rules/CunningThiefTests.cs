using Guardian.Grains.Accounts;
using Guardian.Grains.Following;
using Guardian.Protocol.Contract;
using Guardian.Protocol.Policies;
using Guardian.Protocol.Tokens;
using Guardian.Protocol.Words;

namespace Guardian.Node.Tests.Rules;

/// <summary>A thief who has read the rules of an incident.</summary>
public sealed class CunningThiefTests
{
    [Fact]
    public void Lifting_a_freeze_hides_neither_a_proposal_nor_a_theft()
    {
        var scene = new Scene();
        var proposal = new Proposal(Party.Owner, 0xaau, scene.Now.AddDays(3), scene.Now.AddDays(6), new NewCode(1u));
        scene.Chain = scene.Chain with { Proposals = [proposal] };

        scene.Happens(
            Scene.Transfer(100),
            Scene.Signed(
                Scene.Owner,
                new AccountEvent.Proposed(proposal.Id, proposal.Party, proposal.Change, proposal.ReadyAt)
            ),
            Scene.Signed(Scene.Owner, new AccountEvent.Frozen(scene.Now.AddDays(3))),
            Scene.Signed(Scene.Recovery, new AccountEvent.Unfrozen())
        );

        Assert.Equal([CauseKind.NearCap, CauseKind.Proposal], scene.Record.Causes.Select(cause => cause.Kind));
    }

    [Fact]
    public void Completed_escape_that_the_user_never_asked_for_can_still_be_denied()
    {
        var (scene, thief) = (new Scene(), new NewOwnerKey(new(9u)));
        scene.Chain = scene.Chain with { Epoch = 1, Owner = thief.Key, Signer = thief.Key };
        scene.Happens(
            new AccountTransaction(0x7u)
            {
                Events =
                [
                    new AccountEvent.SignerEscaped(0xaau, Party.Quorum, thief.Key),
                    new AccountEvent.Changed(0xaau, thief),
                    new AccountEvent.EpochStarted(1, thief.Key),
                ],
            }
        );
        scene.Wait(TimeSpan.FromDays(2));
        Assert.Empty(scene.Defences);

        scene.Deny();

        Assert.Equal([new Rotate()], scene.Defences);
    }

    [Fact]
    public void Denied_freeze_by_the_only_key_is_renewed()
    {
        var scene = new Scene();
        scene.Chain = scene.Chain with { Recovery = PublicKey.Zero, FrozenUntil = scene.Now.AddDays(3) };
        scene.Happens(Scene.Signed(Scene.Owner, new AccountEvent.Frozen(scene.Now.AddDays(3))));
        scene.Deny();
        Assert.Empty(scene.Defences);

        scene.Wait(TimeSpan.FromHours(60));

        Assert.Equal([new Freeze()], scene.Defences);
    }

    [Fact]
    public void Dust_does_not_push_the_theft_out_of_the_message()
    {
        var scene = new Scene();
        scene.Happens([Scene.Transfer(70), .. Enumerable.Repeat(Scene.Transfer(1), 30)]);
        Assert.Contains(scene.Record.Mail.Notices[0].Notice.Lines, line =>
            line.StartsWith("70 units", StringComparison.Ordinal)
        );
        Assert.StartsWith("70 units", IncidentWords.Outflows(scene.Status).First());
    }

    [Fact]
    public void Many_tiny_allowances_do_not_slow_the_reading_of_each_block()
    {
        var scene = new Scene();
        scene.Happens(
            Scene.Transfer(0) with
            {
                Tokens =
                [
                    .. Enumerable
                        .Range(1, 200)
                        .Select(i => new TokenEvent(
                            Scene.Token,
                            IsApproval: true,
                            scene.Chain.Address,
                            new((uint)i),
                            1u
                        )),
                ],
            }
        );
        Assert.Equal(
            (200, 8),
            (Query.For(scene.Record).Allowances.Count(), Query.Brief(scene.Record).Allowances.Count())
        );
    }

    [Fact]
    public void Too_many_open_allowances_raise_an_incident_that_says_so()
    {
        var scene = new Scene();
        scene.Chain = scene.Chain with
        {
            Policy = scene.Chain.Policy with { Caps = [Cap.OfAmount(Scene.Token, 100_000u)] },
        };
        scene.Cap = 100_000u;
        AccountTransaction Approve(int spender) =>
            Scene.Transfer(0) with
            {
                Tokens = [new(Scene.Token, IsApproval: true, scene.Chain.Address, new((uint)spender), 1u)],
            };
        scene.Happens([.. Enumerable.Range(1, 255).Select(Approve)]);
        Assert.Empty(scene.Record.Causes);

        scene.Happens(Approve(256));

        Assert.Equal(
            "The owner key has left 256 allowances open, which is too many to keep track of.",
            Assert.Single(IncidentWords.Causes(scene.Status, key => $"{key}"))
        );
    }

    [Fact]
    public void Guardian_still_warns_of_a_theft_that_was_undone_while_it_waited_and_then_returned()
    {
        var scene = new Scene(standbyRank: 0);
        var (before, fork) = (scene.Record.ToUndo(), scene.Block);
        scene.Happens(Scene.Transfer(100));
        scene.Apply((record, _) => record.Rewind(before, fork));
        Assert.Equal(IncidentStage.Undone, scene.Record.Incident!.Stage);

        scene.Happens(Scene.Transfer(100));
        scene.Wait(TimeSpan.FromMinutes(6));

        Assert.Equal("Was this you?", Assert.Single(scene.Record.Mail.Notices).Notice.Title);
    }
}
