using Guardian.Grains;
using Guardian.Grains.Following;
using Guardian.Grains.Relaying;
using Guardian.Silo.Storage;
using Guardian.Starknet.Rpc;
using Microsoft.Extensions.DependencyInjection;
using Orleans.Serialization;
using Orleans.Storage;

namespace Guardian.Node.Tests.Storage;

/// <summary>What must hold for silos to share one node.</summary>
public sealed class SharedNodeTests
{
    [Fact]
    public async Task Follower_that_was_overtaken_takes_no_enrolment_until_it_has_started_again()
    {
        await using var chain = await TestChain.StartAsync(ChainKind.Sandbox);
        await using var trial = await Trial.StartAsync(chain.Client);
        var follower = trial.Node.Services.GetRequiredService<IGrainFactory>().Follower();
        var storage = trial.Node.Services.GetRequiredKeyedService<IGrainStorage>("Default");
        await follower.AddAccountAsync(new(0x1u));

        // As a second follower would, on a silo that cannot see this one. The chain stands still meanwhile.
        var cursor = new GrainState<Stored<Cursor>>(new());
        await storage.ReadStateAsync("follower", follower.GetGrainId(), cursor);
        await storage.WriteStateAsync("follower", follower.GetGrainId(), cursor);

        await Assert.ThrowsAsync<InconsistentStateException>(() => follower.AddAccountAsync(new(0x2u)));
        Assert.Equal(await chain.Client.GetBlockNumberAsync(), await follower.AddAccountAsync(new(0x2u)));
    }

    [Fact]
    public async Task Follower_does_not_blame_the_chain_for_its_database()
    {
        await using var chain = await TestChain.StartAsync(ChainKind.Sandbox);
        await using var trial = await Trial.StartAsync(chain.Client);
        await trial.Node.Services.GetRequiredService<Database>().ExecuteAsync("drop table followed_block");

        var error = await Assert.ThrowsAsync<IOException>(() =>
            trial.Node.Services.GetRequiredService<IGrainFactory>().Follower().AddAccountAsync(new(0x1u))
        );

        Assert.Contains("followed_block", error.Message);
    }

    [Fact]
    public async Task Failure_keeps_its_cause_on_the_way_to_another_silo()
    {
        await using var chain = await TestChain.StartAsync(ChainKind.Sandbox);
        await using var trial = await Trial.StartAsync(chain.Client);
        var wire = trial.Node.Services.GetRequiredService<Serializer>();
        Exception[] failures =
        [
            new OrleansException("No state.", new Npgsql.NpgsqlException("No server.", new IOException("Refused."))),
            new NodeUnavailableException("No node."),
            new RelayException("No payer."),
        ];

        Assert.All(failures, failure =>
        {
            var arrived = wire.Deserialize<Exception>(wire.SerializeToArray(failure))!;
            Assert.Equal((failure.GetType(), failure.Message), (arrived.GetType(), arrived.Message));
            Assert.Equal(failure.GetBaseException().Message, arrived.GetBaseException().Message);
        });
        var refusal = wire.SerializeToArray<Exception>(new GuardianException(GuardianError.BadBallot, "No."));
        Assert.Equal(
            GuardianError.BadBallot,
            Assert.IsType<GuardianException>(wire.Deserialize<Exception>(refusal)).Error
        );
    }
}
