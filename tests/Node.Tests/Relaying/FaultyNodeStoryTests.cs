using Guardian.Starknet.Rpc;

namespace Guardian.Node.Tests.Relaying;

public sealed class FaultyNodeStoryTests
{
    /// <summary>One node lives through all the faults, so it must also come back from each.</summary>
    [Fact]
    public async Task Theft_ends_in_exactly_one_rotation_behind_each_fault()
    {
        await using var chain = await TestChain.StartAsync(ChainKind.Devnet);
        await chain.DeclareAsync("account_v2");
        await using var foreign = await FaultyProxy.StartAsync(chain, Fault.WrongChain);
        await using var faulty = await FaultyProxy.StartAsync(chain);
        await using var spare = await FaultyProxy.StartAsync(chain);
        var client = RpcClient.Over(
            [foreign.Url, faulty.Url, spare.Url],
            new()
            {
                ChainId = ChainIds.Sepolia,

                // On a busy machine devnet itself can be silent for seconds, and all three proxies with it.
                Timeout = TimeSpan.FromSeconds(12),
                Cooldown = TimeSpan.FromMilliseconds(100),
                LagCheckInterval = TimeSpan.FromMilliseconds(200),
                MaxLagBlocks = 0,
            }
        );
        await using var trial = await Trial.StartAsync(client);
        await using var wallet = trial.Connect();

        Fault[] faults =
        [
            Fault.TooManyRequests,
            Fault.HtmlPage,
            Fault.CutOff,
            Fault.CutOffSending,
            Fault.Lag,
            Fault.Silence,
        ];
        foreach (var fault in faults)
        {
            await faulty.InjectAsync(Fault.None);
            var user = await User.DeployAsync(chain.Client, trial.Guardians);
            await user.EnrolAsync(wallet.Client);
            await Eventually.True("the preferred node", () => Task.FromResult(client.ToString() == faulty.Origin));
            var nonce = await chain.Payer.GetNonceAsync();

            await faulty.InjectAsync(fault);
            await wallet.Client.DenyAsync(user, await user.RobAsync());

            await wallet.Client.UntilDoneAsync(user.Address, motion => motion.Signed.Ballot.Action is Rotate);
            Assert.Equal((fault, 1), (fault, await chain.CountEventsAsync(user, "Rotated")));

            // A fault that holds up a vote also brings a freeze, which may have been sent.
            var motions = (await wallet.Client.GetStatusAsync(user.Address)).Motions;
            var freezes = (uint)motions.Count(motion => motion.Signed.Ballot.Action is Freeze);
            Assert.InRange((uint)(await chain.Payer.GetNonceAsync() - nonce).ToBigInteger(), 1u, 1 + freezes);
            Assert.Equal(user.Recovery.PublicKey, (await user.Contract.GetStateAsync()).Signer);
            Assert.True(faulty.Injected > 0, $"No request met the fault {fault}.");
        }

        Assert.Equal(["starknet_chainId"], foreign.Methods.Distinct());
    }
}
