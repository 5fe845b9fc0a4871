using Gateway.Daemon.Hosting;
using Gateway.Daemon.Notifying;

namespace Gateway.Daemon.Alarms;

/// <summary>Moves the alarms on in time, and starts the sends and polls that fall due.</summary>
internal sealed class AlarmService : LoopService
{
    private static readonly TimeSpan TickInterval = TimeSpan.FromMilliseconds(500);
    private readonly AlarmDesk _desk;
    private readonly LoopWatch _watch;
    private readonly Dispatcher _dispatcher;
    private readonly ITimer? _ticks;

    public AlarmService(AlarmDesk desk, CourierOptions courier, LoopWatch watch, TimeProvider time)
    {
        (_desk, _watch) = (desk, watch);
        _dispatcher = new(desk, courier, Task.Run);

        // The loop sleeps in real time, so only a clock that runs at another speed has to wake it.
        _ticks = time == TimeProvider.System ? null : time.CreateTimer(_ => Wake(), null, TickInterval, TickInterval);
        desk.Changed += Wake;
    }

    protected override TimeSpan Turn()
    {
        _watch.Turned("alarm");
        _desk.Tick();
        _dispatcher.Dispatch();
        return TickInterval;
    }

    protected override void Finish()
    {
        _ticks?.Dispose();
        _dispatcher.Dispose();
    }
}
