using Microsoft.Extensions.DependencyInjection;
using Orleans.Dashboard;

namespace Guardian.Silo.Operating;

internal static class ConsoleSetup
{
    public static ISiloBuilder AddOperatorConsole(this ISiloBuilder silo)
    {
        silo.Services.AddSingleton<ConsoleRoutes>()
            .AddSingleton<Sessions>()
            .AddSingleton<OverviewPage>()
            .AddSingleton<NodeHealth>()
            .AddSingleton<AccountView>()
            .AddSingleton<HandVotes>();

        // Its trace would stream every line of the log to a browser.
        return silo.AddDashboard(dashboard => (dashboard.HideTrace, dashboard.CounterUpdateIntervalMs) = (true, 5000));
    }
}
