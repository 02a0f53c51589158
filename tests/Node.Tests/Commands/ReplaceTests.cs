using Guardian.Cli;
using Guardian.Cli.Tests;
using Guardian.Protocol.Contract;
using Guardian.Protocol.Policies;
using Guardian.Starknet.Transactions;

namespace Guardian.Node.Tests.Commands;

public sealed class ReplaceTests
{
    [Fact]
    public async Task A_freeze_carries_a_tip_and_when_stuck_is_replaced_once()
    {
        await using var chain = await TestChain.StartAsync(ChainKind.Sandbox);
        await using var proxy = await FaultyProxy.StartAsync(chain);
        using var shell = new Shell
        {
            Variables = { ["STARKNET_RPC"] = $"{proxy.Url}", ["STARKNET_KEYSTORE_PASSWORD"] = "p" },
        };
        using PrivateKey owner = PrivateKey.Generate(),
            guardian = PrivateKey.Generate();
        var funded = await chain.Client.RequestAsync("devnet_getPredeployedAccounts", new { });
        using var payer = PrivateKey.Parse(funded[0].GetProperty("private_key").GetString());
        await chain.DeclareAsync("account");
        var account = new NewAccount(
            owner.PublicKey,
            PublicKey.Zero,
            GuardianSet.Of(1, [guardian.PublicKey]),
            new Policy([]),
            Felt.Zero
        ).ToTransaction();
        (
            await chain.Payer.InvokeAsync([
                UniversalDeployer.Deploy(account.ClassHash, account.Salt, account.ConstructorCalldata),
            ])
        ).EnsureSucceeded();
        string[] freeze =
        [
            "account",
            "freeze",
            "--account",
            $"{account.Account}",
            "--yes",
            "--keystore",
            shell.Save("owner.json", QuickKeystore.Json(owner, "p")),
            "--payer",
            $"{chain.Payer.Address}",
            "--payer-keystore",
            shell.Save("payer.json", QuickKeystore.Json(payer, "p")),
        ];
        var mempool = proxy.Mempool;
        mempool.Reset(Admission.Hold);

        using var interrupt = new CancellationTokenSource();
        using var shown = new StringWriter();
        var stuck = GuardianCommand.RunAsync(
            freeze,
            new(TextWriter.Null, shown) { Variable = shell.Variables.GetValueOrDefault },
            interrupt.Token
        );
        await AdmittedAsync(1, stuck);
        await interrupt.CancelAsync();
        Assert.Equal(130, await stuck);
        Assert.NotEqual(0UL, mempool.Admitted[0].Tip);
        var advice = shown.ToString().Split('\n').Single(line => line.Contains("--replace")).Trim().Split(' ')[^2..];

        var again = shell.RunAsync([.. freeze, .. advice]);
        await AdmittedAsync(2, again);
        Assert.Equal(mempool.Admitted[0].Nonce, mempool.Admitted[1].Nonce);
        await mempool.MineAsync(mempool.Admitted[1]);
        Assert.Equal(0, (await again).ExitCode);
        Assert.True((await new AccountContract(chain.Client, account.Account).GetStateAsync()).IsFrozen);
        Assert.Contains("has landed, so nothing was sent", await shell.FailsAsync([.. freeze, .. advice]));

        async Task AdmittedAsync(int count, Task command)
        {
            while (mempool.Admitted.Count < count && !command.IsCompleted)
                await Task.Delay(10);
            Assert.Equal(count, mempool.Admitted.Count);
        }
    }
}
