using System.Text.Json;
using Guardian.Cli.Tests;
using Guardian.Protocol;
using Guardian.Silo;

namespace Guardian.Node.Tests.Storage;

public sealed class BackupTests
{
    /// <summary>With GUARDIAN_STORE set, the backup also becomes this version's stored database.</summary>
    [Theory, OnBothDatabases]
    public async Task Node_restored_from_a_backup_carries_on_and_finds_what_it_missed(DatabaseKind kind)
    {
        await using var chain = await TestChain.StartAsync(ChainKind.Sandbox);
        using var lost = await TestDatabase.CreateAsync(kind);
        using var files = new Shell();
        var (backup, settings) = (files.PathOf(Backups.FileName(kind)), default(NodeSettings)!);
        User robbed,
            robbedLater;
        string apiKey;
        await using (
            var trial = await Trial.StartAsync(chain.Client, node => settings = node with { Database = lost.Settings })
        )
        {
            await using var wallet = trial.Connect();
            var (client, users) = (wallet.Client, new List<User>());
            for (var count = 0; count < 3; count++)
            {
                users.Add(await User.DeployAsync(chain.Client, trial.Guardians));
                await users[^1].EnrolAsync(client);
                await client.DeliveredAsync(users[^1].Address);
            }

            // One has been rotated, one has an open incident whose message is stuck, and one is at peace.
            (robbed, robbedLater, apiKey) = (users[1], users[2], trial.ApiKey);
            await client.DenyAsync(users[0], await users[0].RobAsync());
            await client.UntilDoneAsync(users[0].Address, motion => motion.Signed.Ballot.Action is Rotate);
            trial.Inbox.Received += _ => throw new IOException("The mail server is down.");
            await robbed.RobAsync();
            var stuck = await client.UntilAsync(robbed.Address, "a failed delivery", status =>
                status.Undelivered is [{ Failures: > 0 }]
            );

            await Backups.WriteAsync(lost.Settings, backup);
            if (Releases.Release.IsStoring)
            {
                var stored = new StoredDatabase(
                    DateTimeOffset.UtcNow,
                    apiKey,
                    [.. users.Select(user => user.Address)],
                    robbed.Address,
                    stuck.Undelivered[0].Id
                );
                var folder = Directory.CreateDirectory(
                    Path.Combine(Releases.Release.Writable(StoredDatabase.ThisVersion), $"{kind}")
                );
                File.Copy(backup, Path.Combine(folder.FullName, Backups.FileName(kind)), overwrite: true);
                await File.WriteAllTextAsync(
                    Path.Combine(folder.FullName, StoredDatabase.FileName),
                    JsonSerializer.Serialize(stored, ProtocolJson.Options) + "\n"
                );
            }

            // The node that is about to be lost sees this one, and its backup does not.
            await client.SeenAsync(robbedLater, await robbedLater.RobAsync());
        }

        using var restored = await Backups.RestoreAsync(kind, backup);
        await using var again = await Trial.StartAsync(chain.Client, fresh =>
            settings with
            {
                Database = restored.Settings,
                SiloPort = fresh.SiloPort,
                GatewayPort = fresh.GatewayPort,
                Peers = [],
            }
        );
        await using var backend = new Wallet(again.Gateway, apiKey);

        foreach (var user in new[] { robbed, robbedLater })
        {
            await Eventually.Found("the question", () =>
                again
                    .Inbox.Alerts()
                    .FirstOrDefault(letter =>
                        letter.Notice.Account == user.Address && letter.Notice.Title.Contains("Was this you?")
                    )
            );
            await backend.Client.DenyAsync(
                user.Address,
                (await backend.Client.GetStatusAsync(user.Address)).Incident!.Number
            );
            await user.OnChainAsync("the rotation", state => state.IsRotated);
        }
    }
}
