using System.Diagnostics;
using System.Text.Json;
using Guardian.Bench.Reporting;
using Guardian.Starknet.Hashing;

namespace Guardian.Bench.Crypto;

/// <summary>Times ours as stark-crypto-bench times Rust's: the fastest of 15 rounds over 256 inputs.</summary>
internal static class CryptoBenchmark
{
    private const int Inputs = 256,
        Rounds = 15,
        Turns = 3;
    private const string Script = "bench/Crypto/js.mjs";

    public static async Task MeasureAsync(BenchmarkReport report, CancellationToken cancellation)
    {
        var operations = Operations();
        var rust = Workspace.FindProgram("stark-crypto-bench");
        Dictionary<string, double> ours = [],
            rusts = [],
            scripts = [];

        // The two alternate, so that load on the machine affects both. Ours gets an extra turn for JIT warm-up.
        for (var turn = 0; turn <= Turns; turn++)
        {
            if (turn > 0 && rust is not null)
                KeepFastest(rusts, await Workspace.RunAsync(rust, [], cancellation));
            foreach (var operation in operations)
                ours[operation.Key] = Math.Min(ours.GetValueOrDefault(operation.Key, double.MaxValue), Time(operation));
        }

        if (rust is null)
            report.Absent.Add("Rust's times, since stark-crypto-bench is neither on PATH nor in ../shared/bin.");
        if (Workspace.FindProgram("node") is { } node && Directory.Exists(InRepository("node_modules/starknet")))
            KeepFastest(scripts, await Workspace.RunAsync(node, [InRepository(Script)], cancellation));
        else
            report.Absent.Add("the times of starknet.js, which needs Node and `npm ci`.");

        foreach (var operation in operations)
        {
            var time = new Figure(operation.Name, ours[operation.Key], "µs");
            if (rusts.TryGetValue(operation.Key, out var native))
                report.Add(time.Against("Rust", native, operation.Time));
            if (scripts.TryGetValue(operation.Key, out var script))
                report.Add(time.Against("starknet.js", script));
            if (rusts.Count + scripts.Count == 0)
                report.Add(time);
            report.Add(
                new Figure($"{operation.Name}, allocated", Allocated(operation), "B") { Target = operation.Allocation }
            );
        }
    }

    private static Operation[] Operations()
    {
        var random = new Random(1);
        byte[] Bytes()
        {
            var bytes = new byte[32];
            random.NextBytes(bytes);
            bytes[0] &= 0x07;
            return bytes;
        }

        var felts = Enumerable.Range(0, Inputs + 1).Select(_ => Felt.FromBigEndian(Bytes())).ToArray();
        var keys = Enumerable.Range(0, Inputs).Select(_ => PrivateKey.FromBigEndian(Bytes())).ToArray();
        var signatures = keys.Select((key, i) => key.Sign(felts[i])).ToArray();
        Target near = Target.AtMost(1.25),
            nothing = Target.AtMost(0);
        return
        [
            new("Poseidon", near, nothing, i => !Poseidon.Hash(felts[i], felts[i + 1]).IsZero),
            new("Pedersen", near, nothing, i => !Pedersen.Hash(felts[i], felts[i + 1]).IsZero),
            new("Sign", near, null, i => keys[i].Sign(felts[i]) == signatures[i]),
            new("Verify", Target.Below(1), nothing, i => keys[i].PublicKey.Verify(felts[i], signatures[i])),
        ];
    }

    private static double Time(Operation operation) =>
        Enumerable
            .Range(0, Rounds)
            .Min(_ =>
            {
                var started = Stopwatch.GetTimestamp();
                operation.RunOnAll();
                return Stopwatch.GetElapsedTime(started).TotalMicroseconds / Inputs;
            });

    private static double Allocated(Operation operation)
    {
        var before = GC.GetAllocatedBytesForCurrentThread();
        operation.RunOnAll();
        return (GC.GetAllocatedBytesForCurrentThread() - before) / (double)Inputs;
    }

    private static void KeepFastest(Dictionary<string, double> fastest, string json)
    {
        foreach (var (key, time) in JsonSerializer.Deserialize<Dictionary<string, double>>(json)!)
            fastest[key] = Math.Min(fastest.GetValueOrDefault(key, time), time);
    }

    private static string InRepository(string path) => Path.Combine(Workspace.Repository, path);

    /// <param name="Run">Whether the result for one input is as it should be.</param>
    private sealed record Operation(string Name, Target Time, Target? Allocation, Func<int, bool> Run)
    {
        /// <summary>Its name in the baselines' output.</summary>
        public string Key { get; } = $"{Name.ToLowerInvariant()}_us";

        public void RunOnAll()
        {
            for (var i = 0; i < Inputs; i++)
            {
                if (!Run(i))
                    throw new BenchException($"{Name} gave a wrong result.");
            }
        }
    }
}
